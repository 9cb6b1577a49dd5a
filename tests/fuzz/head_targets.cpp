#include "codec/still_image.h"
#include "face/face_definition.h"
#include "face/face_renderer.h"
#include "face/point_definition.h"
#include "face/portrait.h"
#include "mesh2d/canvas.h"
#include "mesh2d/stroke_model.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/targets.h"

namespace snhc::fuzz {
namespace {

/// Building a head takes a thousand times as long as reading one.
void read_head_only(ByteSpan head) {
  ByteReader reader(head, "the head");
  const HeadKind kind{reader.byte()};
  if (kind >= HeadKind::feature_points && kind <= HeadKind::calibration_mesh) {
    read_point_definition(kind, reader);
  } else if (kind == HeadKind::whole_head) {
    head_of_definition(head);
  } else {
    decode_still(read_portrait(head).backdrop);
  }
}

/// A byte of flags, then signed varints: each FAP from the third, and the scene values.
FaceFrame frame_of_values(ByteSpan values) {
  ByteReader reader(values, "the frame");
  FaceFrame frame;
  const int flags = reader.byte();
  frame.face_present = (flags & 1) == 0;
  frame.retouch.restarts = (flags & 2) != 0;
  for (int number = kFirstLowLevelFap; number <= kFapCount && !reader.rest().empty(); ++number)
    frame.faps.set(number, reader.signed_varint());
  while (!reader.rest().empty() && std::ssize(frame.scene) < kMaxSceneValues)
    frame.scene.push_back(reader.signed_varint());
  return frame;
}

}  // namespace

// A `read` section is a head to parse, and a `head` one to build. Each `frame` is drawn on that,
// with the `retouch` before it.
void fuzz_head(ByteSpan input) {
  FaceRenderer renderer;
  Picture picture(48, 40);
  std::shared_ptr<const Bytes> head;
  Bytes retouch;
  for (const auto& [name, bytes] : split_sections(input)) {
    if (name == "read") read_head_only(with_sound_stills(bytes, StillEnd::of_block));
    if (name == "retouch") retouch = bytes;
    if (name == "head" && !head)
      head = std::make_shared<const Bytes>(with_sound_stills(bytes, StillEnd::of_block));
    if (name != "frame" || !head) continue;
    FaceFrame frame = frame_of_values(bytes);
    frame.head = head;
    frame.retouch.code = std::exchange(retouch, {});
    renderer.advance(frame);
    renderer.draw(picture.span());
  }
}

// A `canvas` section has its width and height less one, a byte each. A `code` need not end where it
// should.
void fuzz_retouch(ByteSpan input) {
  const std::vector<Section> sections = split_sections(input);
  if (sections.empty()) return;
  ByteReader size(sections[0].bytes, "the canvas");
  const int width = size.byte() + 1;
  const int height = size.byte() + 1;
  Canvas canvas(Picture(width, height));
  StrokeModel model(width, height);
  for (const auto& [name, bytes] : sections) {
    if (name != "code") continue;
    RangeDecoder decoder(bytes);
    canvas.apply(model.decode(decoder));
    for (const Box& box : canvas.take_changes())
      require(box.overlap(canvas.bounds()) == box, "changes lie within the canvas");
  }
}

}  // namespace snhc::fuzz
