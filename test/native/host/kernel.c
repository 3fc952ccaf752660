/* The stream calls, for one process. Each write prints what it did, so a fixture's output is its behaviour. */
#include <stdio.h>
#include <string.h>
#include <zircon/syscalls.h>

enum { kCapacity = 64, kMaxObjects = 65536 };

typedef struct {
  char bytes[kCapacity + 1];
  size_t size;
} vmo_t;

typedef struct {
  vmo_t* vmo;
  uint32_t mode;
  zx_off_t seek;
} stream_t;

static vmo_t vmos[kMaxObjects];
static stream_t streams[kMaxObjects];
static struct {
  stream_t* stream;
  zx_rights_t rights;
} handles[kMaxObjects];
static zx_handle_t vmo_count, stream_count, handle_count;

zx_handle_t seeded_vmo(void) {
  vmos[++vmo_count] = (vmo_t){"seed.", 5};
  return vmo_count;
}

const zx_iovec_t* text(const char* content) {
  static _Thread_local zx_iovec_t vector;
  vector = (zx_iovec_t){(void*)content, strlen(content)};
  return &vector;
}

static zx_status_t check(zx_handle_t handle, zx_rights_t rights) {
  if (!handles[handle].stream) return ZX_ERR_BAD_HANDLE;
  return (handles[handle].rights & rights) == rights ? ZX_OK : ZX_ERR_ACCESS_DENIED;
}

#define REQUIRE(handle, rights) \
  if (check(handle, rights) != ZX_OK) return check(handle, rights)

static zx_status_t open_handle(stream_t* stream, zx_rights_t rights, zx_handle_t* out) {
  *out = ++handle_count;
  handles[*out].stream = stream;
  handles[*out].rights = rights;
  return ZX_OK;
}

zx_status_t zx_stream_create(uint32_t options, zx_handle_t vmo, zx_off_t seek, zx_handle_t* out) {
  streams[++stream_count] = (stream_t){&vmos[vmo], options, seek};
  const zx_rights_t write = options & ZX_STREAM_MODE_WRITE ? ZX_RIGHT_WRITE : 0;
  return open_handle(&streams[stream_count], ZX_RIGHT_GET_PROPERTY | ZX_RIGHT_SET_PROPERTY | write, out);
}

static zx_status_t copy_in(vmo_t* vmo, zx_off_t* offset, const zx_iovec_t* vector, size_t count, size_t* actual) {
  const zx_off_t start = *offset;
  if (start >= kCapacity) return ZX_ERR_OUT_OF_RANGE;
  for (size_t i = 0; i < count; i++) {
    const size_t length = vector[i].capacity < kCapacity - *offset ? vector[i].capacity : kCapacity - *offset;
    memcpy(vmo->bytes + *offset, vector[i].buffer, length);
    *offset += length;
  }
  if (*offset > vmo->size) vmo->size = *offset;
  if (actual) *actual = *offset - start;
  printf("vmo %d, from %d: %s\n", (int)(vmo - vmos), (int)start, vmo->bytes);
  return ZX_OK;
}

zx_status_t zx_stream_writev(zx_handle_t handle, uint32_t options, const zx_iovec_t* vector, size_t count,
                             size_t* actual) {
#ifdef OPTION_REMOVED
  if (options) return ZX_ERR_INVALID_ARGS;
#else
  if (options & ~ZX_STREAM_APPEND) return ZX_ERR_INVALID_ARGS;
#endif
  REQUIRE(handle, ZX_RIGHT_WRITE);
  stream_t* stream = handles[handle].stream;
  if (options || (stream->mode & ZX_STREAM_MODE_APPEND)) stream->seek = stream->vmo->size;
  return copy_in(stream->vmo, &stream->seek, vector, count, actual);
}

zx_status_t zx_stream_writev_at(zx_handle_t handle, uint32_t options, zx_off_t offset, const zx_iovec_t* vector,
                                size_t count, size_t* actual) {
  if (options) return ZX_ERR_INVALID_ARGS;
  REQUIRE(handle, ZX_RIGHT_WRITE);
  return copy_in(handles[handle].stream->vmo, &offset, vector, count, actual);
}

zx_status_t zx_stream_seek(zx_handle_t handle, uint32_t whence, int64_t offset, zx_off_t* out) {
  REQUIRE(handle, 0);
  stream_t* stream = handles[handle].stream;
  const zx_off_t origins[] = {0, stream->seek, stream->vmo->size};
  stream->seek = origins[whence] + offset;
  if (out) *out = stream->seek;
  return ZX_OK;
}

zx_status_t zx_object_get_property(zx_handle_t handle, uint32_t property, void* value, size_t size) {
  REQUIRE(handle, ZX_RIGHT_GET_PROPERTY);
  if (property != ZX_PROP_STREAM_MODE_APPEND || size != 1) return ZX_ERR_INVALID_ARGS;
  *(uint8_t*)value = (handles[handle].stream->mode & ZX_STREAM_MODE_APPEND) != 0;
  return ZX_OK;
}

zx_status_t zx_object_set_property(zx_handle_t handle, uint32_t property, const void* value, size_t size) {
  REQUIRE(handle, ZX_RIGHT_SET_PROPERTY);
  if (property != ZX_PROP_STREAM_MODE_APPEND || size != 1) return ZX_ERR_INVALID_ARGS;
  handles[handle].stream->mode &= ~ZX_STREAM_MODE_APPEND;
  if (*(const uint8_t*)value) handles[handle].stream->mode |= ZX_STREAM_MODE_APPEND;
  return ZX_OK;
}

zx_status_t zx_object_get_info(zx_handle_t handle, uint32_t topic, void* buffer, size_t size, size_t* actual,
                               size_t* available) {
  REQUIRE(handle, 0);
  if (topic != ZX_INFO_STREAM || size != sizeof(zx_info_stream_t)) return ZX_ERR_INVALID_ARGS;
  *(zx_info_stream_t*)buffer = (zx_info_stream_t){handles[handle].stream->mode, handles[handle].stream->seek};
  if (actual) *actual = 1;
  if (available) *available = 1;
  return ZX_OK;
}

zx_status_t zx_handle_duplicate(zx_handle_t handle, zx_rights_t rights, zx_handle_t* out) {
  REQUIRE(handle, 0);
  return open_handle(handles[handle].stream, rights == ZX_RIGHT_SAME_RIGHTS ? handles[handle].rights : rights, out);
}

zx_status_t zx_handle_replace(zx_handle_t handle, zx_rights_t rights, zx_handle_t* out) {
  const zx_status_t status = zx_handle_duplicate(handle, rights, out);
  zx_handle_close(handle);
  return status;
}

zx_status_t zx_handle_close(zx_handle_t handle) {
  REQUIRE(handle, 0);
  handles[handle].stream = NULL;
  return ZX_OK;
}
