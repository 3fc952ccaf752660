// Just enough of zxtest: a test runs before main, and a failed check ends the program.
#ifndef ZXTEST_ZXTEST_H_
#define ZXTEST_ZXTEST_H_

#include <stdlib.h>

#define TEST(suite, name)                                    \
  void suite##_##name();                                     \
  const bool suite##_##name##_ran = (suite##_##name(), true); \
  void suite##_##name()

#define ASSERT_TRUE(condition, ...) ((condition) ? (void)0 : abort())
#define ASSERT_EQ(expected, actual, ...) ASSERT_TRUE((expected) == (actual))
#define ASSERT_OK(status, ...) ASSERT_EQ(ZX_OK, status)
#define EXPECT_EQ ASSERT_EQ
#define EXPECT_OK ASSERT_OK

int main() { return 0; }

#endif
