#include "gst/fapenc_head.h"

#include "codec/error.h"
#include "gst/model_properties.h"

namespace snhc {

Properties head_choice_properties() {
  Properties all = model_properties(
      "A head to send in place of the input's: a photograph, a model file or a .face file",
      kSetBeforeStart);
  all.push_back(g_param_spec_boolean("send-head", "Send head",
                                     "Send a head (false: FAPs alone, for a receiver that has one)",
                                     TRUE, kSetBeforeStart));
  return all;
}

HeadChoice::HeadChoice(GstElement* element, bool syntax_has_heads) {
  gboolean sends = TRUE;
  g_object_get(element, "send-head", &sends, nullptr);
  const ModelChoice model(element);
  keeps_input_ = sends != FALSE && model.path.empty();
  if (model.path.empty()) return;
  if (sends == FALSE) throw Error("model names a head to send, but send-head is false");
  if (!syntax_has_heads) throw Error("model needs syntax=extended: an iso stream has no head");
  head_ = std::make_shared<const Bytes>(read_coded_head_file(model.path, model.access()));
}

void HeadChoice::apply(FaceFrame& frame) const {
  if (keeps_input_) return;
  // The encoder sends a head only when it changes or is due.
  frame.head = head_;
  frame.scene.clear();
  frame.retouch = {};
  frame.sensitivity = {};
  frame.source = nullptr;
}

}  // namespace snhc
