#pragma once

#include <memory>

#include "codec/face_frame.h"
#include "gst/glue/element_info.h"

namespace snhc {

/// `model` and its kin, and `send-head`.
Properties head_choice_properties();

/// Which head fapenc sends: the input's, one from a file, or none.
class HeadChoice {
 public:
  /// Throws an Error if the properties contradict each other, or as read_coded_head_file() does.
  HeadChoice(GstElement* element, bool syntax_has_heads);

  /// Takes out the input's head with all that belongs to it, unless that is the one to send.
  void apply(FaceFrame& frame) const;

 private:
  bool keeps_input_ = true;
  std::shared_ptr<const Bytes> head_;
};

}  // namespace snhc
