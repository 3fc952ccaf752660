#ifndef ZIRCON_SYSCALLS_H_
#define ZIRCON_SYSCALLS_H_

#include <zircon/types.h>

__BEGIN_CDECLS

zx_status_t zx_stream_create(uint32_t options, zx_handle_t vmo, zx_off_t seek, zx_handle_t* out);
zx_status_t zx_stream_writev(zx_handle_t handle, uint32_t options, const zx_iovec_t* vector, size_t count,
                             size_t* actual);
zx_status_t zx_stream_writev_at(zx_handle_t handle, uint32_t options, zx_off_t offset, const zx_iovec_t* vector,
                                size_t count, size_t* actual);
zx_status_t zx_stream_seek(zx_handle_t handle, uint32_t whence, int64_t offset, zx_off_t* out);
zx_status_t zx_object_get_property(zx_handle_t handle, uint32_t property, void* value, size_t size);
zx_status_t zx_object_set_property(zx_handle_t handle, uint32_t property, const void* value, size_t size);
zx_status_t zx_object_get_info(zx_handle_t handle, uint32_t topic, void* buffer, size_t size, size_t* actual,
                               size_t* available);
zx_status_t zx_handle_duplicate(zx_handle_t handle, zx_rights_t rights, zx_handle_t* out);
zx_status_t zx_handle_replace(zx_handle_t handle, zx_rights_t rights, zx_handle_t* out);
zx_status_t zx_handle_close(zx_handle_t handle);

/* For fixtures: a 64-byte VMO that already holds text, so that appending differs from writing; and one vector. */
zx_handle_t seeded_vmo(void);
const zx_iovec_t* text(const char* content);

__END_CDECLS

#endif
