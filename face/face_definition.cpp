#include "face/face_definition.h"

#include "face/point_definition.h"
#include "face/whole_head_code.h"

namespace snhc {

bool is_face_definition(ByteSpan head) {
  return !head.empty() && HeadKind{head[0]} >= HeadKind::feature_points &&
         HeadKind{head[0]} <= HeadKind::builtin;
}

Head head_of_definition(ByteSpan head) {
  ByteReader reader(head, "the head");
  if (!is_face_definition(head)) reader.fail("is no face definition");
  const HeadKind kind{reader.byte()};
  const auto to_the_end = [&](auto content) {
    if (!reader.rest().empty()) reader.fail("has bytes after its end");
    return content;
  };
  if (kind == HeadKind::builtin) {
    const Gender gender{reader.byte()};
    if (gender > Gender::male) reader.fail("names an unknown built-in head");
    return builtin_head(to_the_end(gender));
  }
  if (kind == HeadKind::whole_head) return to_the_end(read_whole_head(reader));
  return head_of_points(to_the_end(read_point_definition(kind, reader)));
}

Bytes define_whole_head(const Head& head) {
  ByteWriter writer;
  writer.byte(static_cast<std::uint8_t>(HeadKind::whole_head));
  write_whole_head(head, writer);
  return writer.take();
}

Bytes define_builtin_head(Gender gender) {
  return {static_cast<std::uint8_t>(HeadKind::builtin), static_cast<std::uint8_t>(gender)};
}

}  // namespace snhc
