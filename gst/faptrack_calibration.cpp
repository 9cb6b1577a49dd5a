#include "gst/faptrack_calibration.h"

#include "gst/glue/pointers.h"
#include "gst/model_properties.h"
#include "tracker/calibration.h"

namespace snhc {

Properties calibration_properties() {
  Properties all = model_properties(
      "The tracked person's own head, to take the face's shape from: a model file, a .face file or "
      "a photograph",
      kSetBeforeStart);
  all.push_back(g_param_spec_string(
      "camera", "Camera", "The focal lengths and the centre in pixels, if known: FX,FY,CX,CY",
      nullptr, kSetBeforeStart));
  return all;
}

std::shared_ptr<const Calibration> chosen_calibration(GstElement* element) {
  gchar* text = nullptr;
  g_object_get(element, "camera", &text, nullptr);
  const StringPtr camera(text);
  auto known = std::make_shared<Calibration>();
  if (camera && *camera != '\0') known->camera = read_camera(camera.get());
  if (const ModelChoice model(element); !model.path.empty())
    known->shape = read_shape_file(model.path, model.access());
  return known;
}

}  // namespace snhc
