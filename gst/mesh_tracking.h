#pragma once

#include <gst/video/video.h>

#include <memory>
#include <string>

#include "gst/glue/element_info.h"
#include "tracker/mesh_tracker.h"

namespace snhc {

/// Tracks the object that an element's properties describe, and tells the bus what becomes of it.
/// It is for the streaming thread of any element that has properties().
class MeshTracking {
 public:
  /// `region`, `mask`, `topology`, `split` and `nodes`.
  static Properties properties();

  /// Throws Error if the region is malformed or the mask cannot be read. `element` is borrowed.
  explicit MeshTracking(GstElement* element);

  /// The caps of the raw video, as it arrives. The object is followed through a change of size.
  void set_caps(const GstCaps* caps);
  /// `picture` is `buffer` as I420; the buffer itself gives the time and the alpha channel.
  MeshFrame track(const PictureView& picture, GstBuffer* buffer);
  /// Makes the next frame that has nodes a key with a texture, as a flush needs.
  void request_key() { owes_key_ = true; }
  /// Whether the last frame was the first of an object, whose origins owe nothing to earlier ones.
  [[nodiscard]] bool started_object() const { return started_object_; }
  /// The object as it was chosen; empty for the whole frame.
  [[nodiscard]] const std::vector<Point>& outline() const { return outline_; }

 private:
  /// The properties that choose the object. Each is empty if it is not set.
  struct Choice {
    std::string region;
    std::string mask;

    bool operator==(const Choice&) const = default;
  };

  [[nodiscard]] Choice read_choice() const;
  [[nodiscard]] std::vector<Point> chosen_outline(GstBuffer* buffer) const;
  void follow_choice(GstBuffer* buffer);
  TrackedMesh track_at_first_size(const PictureView& picture);
  void post(const char* event, GstBuffer* buffer, float confidence) const;

  GstElement* element_;
  MeshDesign design_;
  Choice choice_;
  std::vector<Point> outline_;
  GstVideoInfo video_{};
  std::unique_ptr<MeshTracker> tracker_;
  Box first_frame_;  ///< the size that the tracker sees
  std::shared_ptr<const Topology> topology_;
  bool owes_key_ = false;
  bool started_object_ = false;
};

}  // namespace snhc
