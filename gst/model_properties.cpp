#include "gst/model_properties.h"

#include "gst/glue/picture_file.h"
#include "gst/glue/pointers.h"

namespace snhc {

Properties model_properties(const char* description, GParamFlags flags) {
  return {g_param_spec_string("model", "Model", description, nullptr, flags),
          g_param_spec_string("model-texture", "Model's texture",
                              "A picture file for the model's materials that have none", nullptr,
                              flags),
          g_param_spec_boolean(
              "flip-texture", "Flip texture",
              "Turn model-texture, or else the model's own pictures, top for bottom", FALSE, flags),
          g_param_spec_boolean("leave-folder", "Leave folder",
                               "Let the model name files outside its own folder", FALSE, flags)};
}

ModelChoice::ModelChoice(GstElement* element) {
  gchar* model = nullptr;
  gchar* picture = nullptr;
  gboolean flips = FALSE;
  gboolean leaves = FALSE;
  g_object_get(element, "model", &model, "model-texture", &picture, "flip-texture", &flips,
               "leave-folder", &leaves, nullptr);
  const StringPtr owned_model(model);
  const StringPtr owned_picture(picture);
  if (model != nullptr) path = model;
  if (picture != nullptr) texture = picture;
  flips_texture = flips != FALSE;
  leaves_folder = leaves != FALSE;
}

ModelAccess ModelChoice::access() const {
  return {.decode_picture = decode_picture,
          .leaves_folder = leaves_folder,
          .texture = texture,
          .flips_texture = flips_texture};
}

std::optional<LoadedHead> ModelChoice::load() const {
  if (path.empty()) return {};
  return read_head_file(path, access());
}

}  // namespace snhc
