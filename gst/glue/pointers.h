#pragma once

#include <gst/gst.h>

#include <memory>

#include "codec/bytes.h"
#include "codec/error.h"

// Owners of GStreamer's objects. A bare pointer is borrowed; release() marks where ownership
// leaves.
namespace snhc {

template <auto Free>
struct FreeWith {
  template <typename T>
  void operator()(T* object) const noexcept {
    Free(object);
  }
};

struct MiniObjectUnref {
  void operator()(void* object) const noexcept { gst_mini_object_unref(GST_MINI_OBJECT(object)); }
};

template <typename T>
using MiniObjectPtr = std::unique_ptr<T, MiniObjectUnref>;
using BufferPtr = MiniObjectPtr<GstBuffer>;
using CapsPtr = MiniObjectPtr<GstCaps>;
using EventPtr = MiniObjectPtr<GstEvent>;
using MessagePtr = MiniObjectPtr<GstMessage>;
using QueryPtr = MiniObjectPtr<GstQuery>;

template <typename T>
using ObjectPtr = std::unique_ptr<T, FreeWith<gst_object_unref>>;
using StringPtr = std::unique_ptr<gchar, FreeWith<g_free>>;

/// A buffer's bytes, for reading. The buffer must outlive this.
class MappedBuffer {
 public:
  explicit MappedBuffer(GstBuffer* buffer) : buffer_(buffer) {
    if (!gst_buffer_map(buffer, &map_, GST_MAP_READ)) throw Error("a buffer cannot be read");
  }
  ~MappedBuffer() { gst_buffer_unmap(buffer_, &map_); }
  MappedBuffer(const MappedBuffer&) = delete;
  MappedBuffer& operator=(const MappedBuffer&) = delete;

  [[nodiscard]] ByteSpan bytes() const { return {map_.data, map_.size}; }

 private:
  GstBuffer* buffer_;
  GstMapInfo map_{};
};

/// A buffer with a copy of a string or of bytes.
BufferPtr buffer_of(const auto& bytes) {
  static_assert(sizeof(bytes[0]) == 1);
  return BufferPtr(gst_buffer_new_memdup(bytes.data(), bytes.size()));
}

}  // namespace snhc
