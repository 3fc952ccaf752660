#ifndef ZIRCON_TYPES_H_
#define ZIRCON_TYPES_H_

#include <stddef.h>
#include <stdint.h>

typedef int32_t zx_status_t;
typedef uint32_t zx_handle_t;
typedef uint32_t zx_rights_t;
typedef uint64_t zx_off_t;

typedef struct {
  void* buffer;
  size_t capacity;
} zx_iovec_t;

typedef struct {
  uint32_t options;
  zx_off_t seek;
} zx_info_stream_t;

#define ZX_OK 0
#define ZX_ERR_INVALID_ARGS (-10)
#define ZX_ERR_BAD_HANDLE (-11)
#define ZX_ERR_OUT_OF_RANGE (-14)
#define ZX_ERR_ACCESS_DENIED (-30)
#define ZX_HANDLE_INVALID ((zx_handle_t)0)

#define ZX_RIGHT_WRITE ((zx_rights_t)1u << 3)
#define ZX_RIGHT_GET_PROPERTY ((zx_rights_t)1u << 6)
#define ZX_RIGHT_SET_PROPERTY ((zx_rights_t)1u << 7)
#define ZX_RIGHT_SAME_RIGHTS ((zx_rights_t)1u << 31)

#define ZX_STREAM_MODE_READ ((uint32_t)1u << 0)
#define ZX_STREAM_MODE_WRITE ((uint32_t)1u << 1)
#define ZX_STREAM_MODE_APPEND ((uint32_t)1u << 2)
#define ZX_PROP_STREAM_MODE_APPEND ((uint32_t)19u)
#define ZX_INFO_STREAM ((uint32_t)26u)

#ifndef OPTION_REMOVED
#define ZX_STREAM_APPEND ((uint32_t)1u << 0)
#endif

#define __TA_REQUIRES(lock)
#define __TA_EXCLUDES(lock)
#define __TA_GUARDED(lock)
#define __EXPORT
#ifdef __cplusplus
#define __BEGIN_CDECLS extern "C" {
#define __END_CDECLS }
#else
#define __BEGIN_CDECLS
#define __END_CDECLS
#endif

#endif
