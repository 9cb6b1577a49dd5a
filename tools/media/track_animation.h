#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codec/fap_completion.h"
#include "face/head_animation.h"
#include "gst/glue/head_file.h"
#include "tools/media/pipeline.h"

namespace snhc {

/// Collects the frames of a face track as the poses of one head.
class TrackAnimation {
 public:
  /// Listens to the element `faps`. Without `chosen`, the head is the track's first, or else the
  /// built-in one.
  TrackAnimation(Pipeline& pipeline, GstElement* faps, std::optional<LoadedHead> chosen);
  TrackAnimation(const TrackAnimation&) = delete;
  TrackAnimation& operator=(const TrackAnimation&) = delete;

  /// These two are for when the pipeline has run.
  [[nodiscard]] Bytes glb() const;
  [[nodiscard]] std::vector<std::string> losses() const;

 private:
  struct Key {
    float seconds;
    FaceFrame frame;  ///< complete FAPs, and the scene values that suit the head
  };

  void add(GstPad* pad, GstBuffer* buffer);

  std::optional<LoadedHead> chosen_;
  std::shared_ptr<const Bytes> own_;  ///< the track's first head with a face
  SampleFormat format_;               ///< of the track's source
  bool is_own_in_force_ = false;
  bool has_other_heads_ = false;
  bool has_faceless_frames_ = false;
  FapCompleter completer_;
  std::vector<Key> keys_;
};

}  // namespace snhc
