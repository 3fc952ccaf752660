#ifndef LIB_ZX_STREAM_H_
#define LIB_ZX_STREAM_H_

#include <zircon/syscalls.h>

namespace zx {

class stream {
 public:
  stream() = default;
  explicit stream(zx_handle_t value) : value_(value) {}
  stream(stream&& other) : value_(other.release()) {}
  stream& operator=(stream&& other) {
    reset(other.release());
    return *this;
  }
  ~stream() { reset(); }

  static zx_status_t create(uint32_t options, zx_handle_t vmo, zx_off_t seek, stream* out) {
    return zx_stream_create(options, vmo, seek, out->reset_and_get_address());
  }

  zx_status_t writev(uint32_t options, const zx_iovec_t* vector, size_t count, size_t* actual) const {
    return zx_stream_writev(get(), options, vector, count, actual);
  }
  zx_status_t writev_at(uint32_t options, zx_off_t offset, const zx_iovec_t* vector, size_t count,
                        size_t* actual) const {
    return zx_stream_writev_at(get(), options, offset, vector, count, actual);
  }
  zx_status_t seek(uint32_t whence, int64_t offset, zx_off_t* out) const {
    return zx_stream_seek(get(), whence, offset, out);
  }
  zx_status_t get_property(uint32_t property, void* value, size_t size) const {
    return zx_object_get_property(get(), property, value, size);
  }
  zx_status_t set_property(uint32_t property, const void* value, size_t size) const {
    return zx_object_set_property(get(), property, value, size);
  }
  zx_status_t get_info(uint32_t topic, void* buffer, size_t size, size_t* actual, size_t* available) const {
    return zx_object_get_info(get(), topic, buffer, size, actual, available);
  }
  zx_status_t duplicate(zx_rights_t rights, stream* out) const {
    return zx_handle_duplicate(get(), rights, out->reset_and_get_address());
  }
  zx_status_t replace(zx_rights_t rights, stream* out) {
    const zx_handle_t old = release();
    return zx_handle_replace(old, rights, out->reset_and_get_address());
  }

  zx_handle_t get() const { return value_; }
  bool is_valid() const { return value_ != ZX_HANDLE_INVALID; }
  zx_handle_t release() {
    const zx_handle_t old = value_;
    value_ = ZX_HANDLE_INVALID;
    return old;
  }
  void reset(zx_handle_t value = ZX_HANDLE_INVALID) {
    zx_handle_close(value_);
    value_ = value;
  }
  zx_handle_t* reset_and_get_address() {
    reset();
    return &value_;
  }

 private:
  zx_handle_t value_ = ZX_HANDLE_INVALID;
};

}  // namespace zx

#endif
