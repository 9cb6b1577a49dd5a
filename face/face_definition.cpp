#include "face/face_definition.h"

#include "face/whole_head_code.h"

namespace snhc {

bool is_face_definition(ByteSpan head) {
  return !head.empty() && HeadKind{head[0]} >= HeadKind::feature_points &&
         HeadKind{head[0]} <= HeadKind::whole_head;
}

Head head_of_definition(ByteSpan head) {
  ByteReader reader(head, "the head");
  if (HeadKind{reader.byte()} != HeadKind::whole_head) reader.fail("is no face definition");
  Head whole = read_whole_head(reader);
  if (!reader.rest().empty()) reader.fail("has bytes after its end");
  return whole;
}

Bytes define_whole_head(const Head& head) {
  ByteWriter writer;
  writer.byte(static_cast<std::uint8_t>(HeadKind::whole_head));
  write_whole_head(head, writer);
  return writer.take();
}

}  // namespace snhc
