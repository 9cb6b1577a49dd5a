#include "gst/glue/face_buffer.h"

#include <array>
#include <memory>

#include "codec/face_envelope.h"
#include "codec/fap_buffer.h"

namespace snhc {
namespace {

struct SourceMeta {
  GstMeta meta;
  std::shared_ptr<const SourcePicture> picture;
  std::uint32_t pose_checksum;
};

/// Of all that says what the frame looks like.
std::uint32_t pose_checksum(const FaceFrame& frame) {
  FaceFrame pose;
  pose.faps = frame.faps;
  pose.face_present = frame.face_present;
  pose.scene = frame.scene;
  pose.head = frame.head;
  return checksum(write_fap_buffer(pose));
}

SourceMeta& source_meta(GstMeta* meta) { return *reinterpret_cast<SourceMeta*>(meta); }

const GstMetaInfo* meta_info();

bool attach(GstBuffer* buffer, const std::shared_ptr<const SourcePicture>& picture,
            std::uint32_t pose) {
  GstMeta* meta = gst_buffer_add_meta(buffer, meta_info(), nullptr);
  if (meta == nullptr) return false;
  source_meta(meta).picture = picture;
  source_meta(meta).pose_checksum = pose;
  return true;
}

gboolean init_meta(GstMeta* meta, gpointer /*params*/, GstBuffer* /*buffer*/) {
  std::construct_at(&source_meta(meta).picture);
  return TRUE;
}

void free_meta(GstMeta* meta, GstBuffer* /*buffer*/) {
  std::destroy_at(&source_meta(meta).picture);
}

gboolean copy_meta(GstBuffer* to, GstMeta* meta, GstBuffer* /*from*/, GQuark type,
                   gpointer /*data*/) {
  return GST_META_TRANSFORM_IS_COPY(type) &&
         attach(to, source_meta(meta).picture, source_meta(meta).pose_checksum);
}

const GstMetaInfo* meta_info() {
  static std::array<const gchar*, 1> no_tags{};
  static const GstMetaInfo* const info =
      gst_meta_register(gst_meta_api_type_register("GstSnhcSourceMetaAPI", no_tags.data()),
                        "GstSnhcSourceMeta", sizeof(SourceMeta), init_meta, free_meta, copy_meta);
  return info;
}

}  // namespace

BufferPtr face_buffer(const FaceFrame& frame) {
  BufferPtr buffer = buffer_of(write_fap_buffer(frame));
  if (frame.source) attach(buffer.get(), frame.source, pose_checksum(frame));
  return buffer;
}

FaceFrame read_face_buffer(GstBuffer* buffer) {
  FaceFrame frame = read_fap_buffer(MappedBuffer(buffer).bytes());
  GstMeta* meta = gst_buffer_get_meta(buffer, meta_info()->api);
  if (meta != nullptr && source_meta(meta).pose_checksum == pose_checksum(frame)) {
    frame.source = source_meta(meta).picture;
  }
  return frame;
}

}  // namespace snhc
