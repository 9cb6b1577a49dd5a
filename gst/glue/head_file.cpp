#include "gst/glue/head_file.h"

#include "face/formats/model_limits.h"
#include "face/portrait.h"
#include "gst/glue/picture_file.h"
#include "tracker/definition_file.h"
#include "tracker/model_head.h"
#include "tracker/model_shape.h"
#include "tracker/photo_head.h"

namespace snhc {

LoadedHead read_head_file(const std::string& path, ModelAccess access) {
  access.decode_picture = decode_picture;
  if (is_definition_file(path)) {
    const PointDefinition definition = read_definition_file(path, access);
    return naming_errors(path, [&] { return head_of_points(definition); });
  }
  if (is_model_file(path)) return head_of_model(read_model(path, access));
  return portrait_of_photo(read_picture_file(path).view(), path);
}

Bytes read_coded_head_file(const std::string& path, ModelAccess access) {
  access.decode_picture = decode_picture;
  if (is_definition_file(path)) {
    const PointDefinition definition = read_definition_file(path, access);
    return naming_errors(path, [&] {
      Bytes coded = write_point_definition(definition);
      // The sender should hear of a fault, and not the receiver.
      head_of_definition(coded);
      return coded;
    });
  }
  LoadedHead head = read_head_file(path, access);
  if (auto* coded = std::get_if<Bytes>(&head)) return std::move(*coded);
  return naming_errors(path, [&] { return define_whole_head(std::get<Head>(head)); });
}

FaceShape read_shape_file(const std::string& path, ModelAccess access) {
  access.decode_picture = decode_picture;
  if (is_model_file(path)) {
    const Model model = read_model(path, access);
    return shape_of_model(model, find_model_face(model));
  }
  const LoadedHead head = read_head_file(path, access);
  if (const auto* coded = std::get_if<Bytes>(&head))
    return read_portrait(*coded).likeness.value().shape;
  const std::vector<Vec3>& vertices = std::get<Head>(head).vertices;
  return {vertices.begin(), vertices.begin() + kFaceVertexCount};
}

}  // namespace snhc
