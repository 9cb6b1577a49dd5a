// A round trip misses a change made at both ends. The files in data/ must decode the same for good,
// so none is ever written again: a new version gets new files. docs/formats.md lists them.
#include <gtest/gtest.h>

#include "codec/face_envelope.h"
#include "codec/face_splitter.h"
#include "codec/fap_buffer.h"
#include "codec/fap_text_reader.h"
#include "codec/fit_table.h"
#include "codec/fit_text.h"
#include "codec/iso_splitter.h"
#include "codec/still_image.h"
#include "codec/track_decoder.h"
#include "face/builtin_head.h"
#include "face/face_definition.h"
#include "face/face_renderer.h"
#include "face/portrait.h"
#include "mesh2d/iso_mesh_stream.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_text.h"
#include "tests/formats/frozen_content.h"
#include "tests/formats/frozen_files.h"
#include "tests/formats/model_scratch.h"
#include "tests/support/sample_clip.h"

namespace snhc::test {
namespace {

std::vector<DecodedFrame> decode_frozen(const std::vector<Packet>& packets) {
  TrackDecoder decoder;
  std::vector<DecodedFrame> frames;
  for (const Packet& packet : packets) append(frames, decoder.decode(packet.bytes));
  append(frames, decoder.drain());
  return frames;
}

/// All that a reader with push(), finish() and next() gives for a file.
auto read_frozen(auto reader, const std::string& name) {
  reader.push(frozen_file(name));
  reader.finish();
  std::vector<typename decltype(reader.next())::value_type> items;
  while (auto item = reader.next()) items.push_back(std::move(*item));
  return items;
}

std::uint32_t digest_of(const std::vector<DecodedFrame>& frames) {
  ByteWriter writer;
  for (const DecodedFrame& decoded : frames) {
    for (const int value : decoded.frame.faps.values) writer.signed_varint(value);
    for (const int value : decoded.frame.scene) writer.signed_varint(value);
    writer.block(decoded.frame.retouch.code);
  }
  return checksum(writer.take());
}

/// The values must be within so many of each FAP's steps of those that were coded. The iso syntax
/// adds the rest of their groups.
void expect_frozen_faps(const std::vector<DecodedFrame>& decoded, int steps) {
  const std::vector<FaceFrame> source = frozen_face_frames();
  ASSERT_EQ(decoded.size(), source.size());
  for (std::size_t index = 0; index < source.size(); ++index) {
    const FapFrame& faps = decoded[index].frame.faps;
    const FapFrame& wanted = source[index].faps;
    EXPECT_EQ(faps.sent & wanted.sent, wanted.sent) << index;
    EXPECT_EQ(faps.viseme, wanted.viseme) << index;
    EXPECT_EQ(faps.expression, wanted.expression) << index;
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      if (!wanted.sent[number]) continue;
      EXPECT_NEAR(faps.values[number], wanted.values[number], steps * fap_spec(number).step);
    }
  }
}

TEST(FrozenFace, EachToolOfVersion1) {
  struct Case {
    const char* name;
    bool KeyHeader::*tool;
    std::uint32_t digest;
  };
  for (const auto& [name, tool, digest] :
       {Case{"face1-plain", nullptr, 2230197455U},
        {"face1-dct", &KeyHeader::dct, 1186877886U},
        {"face1-pca", &KeyHeader::pca, 2221032758U},
        {"face1-learned-pca", &KeyHeader::learned_pca, 3938142735U},
        {"face1-fit", &KeyHeader::has_tables, 882078512U}}) {
    SCOPED_TRACE(name);
    const std::vector<Packet> packets = frozen_samples(name);
    const KeyHeader key = read_envelope(packets.at(0).bytes).key.value_or(KeyHeader{});
    EXPECT_TRUE(tool == nullptr || key.*tool);
    EXPECT_EQ(key.track, kTestTrack);
    const std::vector<DecodedFrame> frames = decode_frozen(packets);
    expect_frozen_faps(frames, 6);
    EXPECT_EQ(digest_of(frames), digest);
  }
}

TEST(FrozenFace, BundlesBringTheirHeadAndRestoreALostOne) {
  std::vector<Packet> packets = frozen_samples("face1-bundles");
  packets.erase(packets.begin() + 4);
  const std::vector<DecodedFrame> frames = decode_frozen(packets);
  expect_frozen_faps(frames, 2);
  EXPECT_EQ(digest_of(frames), 604415872U);
  ASSERT_TRUE(frames.at(0).frame.head);
  EXPECT_EQ(*frames[0].frame.head, *made_up_head(1200));
}

TEST(FrozenFace, AKeyNamesThoseThatItDependsOn) {
  const std::vector<Packet> packets = frozen_samples("face1-places");
  EXPECT_EQ(read_envelope(packets.at(30).bytes).key.value_or(KeyHeader{}).place,
            (KeyPlace{30, 0, {10}}));
  const std::vector<DecodedFrame> frames = decode_frozen(packets);
  expect_frozen_faps(frames, 2);
  EXPECT_EQ(frames.at(12).frame.faps.values[fap("raise_l_i_eyebrow")], 80);
  EXPECT_EQ(digest_of(frames), 829885051U);
}

TEST(FrozenFace, IsoInATrackAndBare) {
  const std::vector<DecodedFrame> track = decode_frozen(frozen_samples("iso-face1"));
  expect_frozen_faps(track, 1);
  EXPECT_EQ(track.at(0).track.frame_rate, (Fraction{25, 1}));
  EXPECT_EQ(digest_of(track), 4132712656U);
  EXPECT_EQ(digest_of(decode_frozen(read_frozen(IsoSplitter(), "iso-face.fba"))), digest_of(track));
}

/// The mean squared error in luma of the last frame, against the clip that the track was made from.
double last_frames_error(const std::vector<DecodedFrame>& frames, bool retouched) {
  FaceRenderer renderer;
  for (DecodedFrame decoded : frames) {
    if (!retouched) decoded.frame.retouch = {};
    renderer.advance(decoded.frame);
  }
  Picture drawn(240, 180);
  renderer.draw(drawn.span());
  const Picture& source = sample_clip().at(frames.size() - 1);
  double sum = 0;
  for (int y = 0; y < 180; ++y) {
    for (int x = 0; x < 240; ++x) sum += std::pow(drawn.y.at(x, y) - source.y.at(x, y), 2);
  }
  return sum / (240 * 180);
}

TEST(FrozenHead, APortraitWithRetouches) {
  SNHC_SKIP_WITHOUT_MODEL();
  const auto frames = decode_frozen(read_frozen(FaceSplitter(), "face1-portrait.bin"));
  ASSERT_EQ(frames.size(), 60);
  EXPECT_EQ(digest_of(frames), 2438895891U);
  ASSERT_TRUE(frames[0].frame.head);
  const Portrait portrait = read_portrait(*frames[0].frame.head);
  EXPECT_EQ(std::pair(portrait.width, portrait.height), std::pair(240, 180));
  const Likeness likeness = portrait.likeness.value_or(Likeness{});
  ByteWriter values;
  for (const Vec3& vertex : likeness.shape) {
    for (const float length : vertex) values.signed_varint(static_cast<int>(length * 64));
  }
  for (const Picture& still : {decode_still(portrait.backdrop), decode_still(likeness.still)})
    values.raw({still.y.row(0), still.y.row(still.height())});
  EXPECT_EQ(checksum(values.take()), 367195575U);
  SNHC_SKIP_WITHOUT_CLIP();
  const double error = last_frames_error(frames, true);
  EXPECT_LT(error, 65);  // 55 when it was frozen
  EXPECT_LT(error, 0.25 * last_frames_error(frames, false));
}

// Kinds 2 to 5 are in tests/face/face_definition_test.cpp.
TEST(FrozenHead, Kind6NamesEachBuiltinHead) {
  SNHC_SKIP_WITHOUT_MODEL();
  for (std::uint8_t code = 0; const Gender gender : {Gender::neutral, Gender::female, Gender::male})
    EXPECT_EQ(head_of_definition(Bytes{6, code++}).vertices, builtin_head(gender).vertices);
}

TEST(FrozenHead, AGlbWithItsExtras) {
  const Head head = frozen_glb_head();
  Model model = read_without_pictures(SNHC_FROZEN "/head1.glb");
  EXPECT_EQ(model.triangles, head.triangles);
  ASSERT_EQ(model.vertices, head.vertices);
  EXPECT_EQ(model.feature_points[feature_index(feature("nose_tip"))], head.vertices[2]);
  EXPECT_TRUE(model.materials.at(0).picture);
  FapAmounts amounts{};
  amounts[fap("open_jaw")] = amounts[fap("pitch_l_eyeball")] = 0.4F;
  std::vector<Vec3> expected = head.vertices;
  head.rig.deform(amounts, expected);
  for (const int number : {fap("open_jaw"), fap("pitch_l_eyeball")})
    amounts[number] /= head.fapus.unit_of(number);
  model.tables.value_or(Rig{}).deform(amounts, model.vertices);
  for (int vertex = 0; vertex < 4; ++vertex)
    EXPECT_LT((model.vertices[vertex] - expected[vertex]).norm(), 1e-4F) << vertex;
}

void expect_frozen_meshes(const std::vector<MeshFrame>& frames,
                          const std::shared_ptr<Topology>& topology) {
  const std::vector<MeshFrame> source = frozen_mesh_frames(topology);
  ASSERT_EQ(frames.size(), source.size());
  ASSERT_TRUE(frames[0].topology);
  EXPECT_EQ(frames[0].topology->triangles, topology->triangles);
  EXPECT_EQ(frames[0].topology->origins, topology->origins);
  for (std::size_t index = 0; index < source.size(); ++index) {
    EXPECT_EQ(frames[index].nodes, source[index].nodes) << index;
    EXPECT_EQ(frames[index].hidden, source[index].hidden) << index;
  }
}

/// Only what lies under the mesh is coded.
void expect_frozen_texture(const MeshFrame& key, int tolerance) {
  ASSERT_TRUE(key.texture);
  ASSERT_EQ(key.texture->window, (Box{8, 4, 84, 68}));
  for (int y = 20; y < 44; ++y) {
    for (int x = 8; x < 40; ++x)
      EXPECT_NEAR(key.texture->picture.y.at(x, y), frozen_texel(x, y), tolerance);
  }
}

const auto& frozen_topologies() {
  static const std::array kBoth{std::pair{std::string("delaunay"), made_delaunay()},
                                std::pair{std::string("grid"), made_grid(3, {10, 10})}};
  return kBoth;
}

TEST(FrozenMesh, ExtendedWithATexture) {
  for (const auto& [name, topology] : frozen_topologies()) {
    const std::vector<Packet> packets = frozen_samples("mesh1-" + name);
    EXPECT_EQ(read_mesh_sample(packets.at(3).bytes).unit.place, (KeyPlace{3, 0}));
    const std::vector<MeshFrame> frames = decode_meshes(packets);
    expect_frozen_meshes(frames, topology);
    expect_frozen_texture(frames.at(0), 4);
    EXPECT_EQ(frames[0].topology->grid, topology->grid);
  }
}

std::vector<Packet> frozen_bare_mesh(const std::string& name) {
  const Bytes bytes = frozen_file(name);
  ByteSpan rest = bytes;
  IsoMeshSplitter splitter;
  std::vector<Packet> packets;
  while (const auto plane = splitter.next(rest, true)) {
    rest = rest.subspan(plane->size);
    append(packets, write_mesh_samples(plane->unit));
  }
  return packets;
}

// The syntax has no texture, hidden triangles or lost object, and it puts the nodes in an order of
// its own.
TEST(FrozenMesh, IsoInATrackAndBare) {
  for (const auto& [name, topology] : frozen_topologies()) {
    const std::vector<MeshFrame> source = frozen_mesh_frames(topology);
    for (const auto& packets :
         {frozen_samples("iso-mesh1-" + name), frozen_bare_mesh("iso-mesh-" + name + ".bin")}) {
      const std::vector<MeshFrame> frames = decode_meshes(packets);
      ASSERT_EQ(frames.size(), source.size());
      EXPECT_EQ(frames[0].topology->triangles.size(), topology->triangles.size());
      EXPECT_EQ(frames[4].nodes, frames[3].nodes);
      const std::vector<Point>& first = frames[0].nodes;
      for (std::size_t node = 0; node < source[0].nodes.size(); ++node) {
        const auto coded = std::ranges::find(first, source[0].nodes[node]) - first.begin();
        for (int index = 0; index < 4; ++index)
          EXPECT_EQ(frames[index].nodes.at(coded), source[index].nodes[node]) << name << index;
      }
    }
  }
}

TEST(FrozenBuffer, Faps) {
  const FaceFrame frame = read_fap_buffer(frozen_file("fap-buffer1.bin"));
  const FaceFrame source = frozen_buffer_frame();
  EXPECT_TRUE(same_values(frame, source));
  EXPECT_FALSE(frame.face_present);
  ASSERT_TRUE(frame.head);
  EXPECT_EQ(*frame.head, *source.head);
  EXPECT_EQ(frame.retouch, source.retouch);
  EXPECT_EQ(frame.sensitivity, source.sensitivity);
  EXPECT_EQ(frame.confidence, source.confidence);
  EXPECT_EQ(frame.intensities, source.intensities);
}

TEST(FrozenBuffer, Meshes) {
  MeshBufferReader reader;
  std::vector<MeshFrame> frames;
  for (const Packet& buffer : frozen_samples("mesh-buffers1"))
    frames.push_back(reader.read(buffer.bytes));
  expect_frozen_meshes(frames, made_delaunay());
  expect_frozen_texture(frames.at(0), 0);
}

TEST(FrozenText, FapsInEachForm) {
  const std::vector<FaceFrame> source = frozen_face_frames();
  for (const auto& [name, format] : {std::pair{"faps.fap", FapTextFormat::fap},
                                     {"faps.csv", FapTextFormat::csv},
                                     {"faps.jsonl", FapTextFormat::jsonl}}) {
    const std::vector<FapFrame> frames = read_frozen(FapTextReader(format), name);
    ASSERT_EQ(frames.size(), 5) << name;
    for (int index = 0; index < 5; ++index) EXPECT_EQ(frames[index], source[index].faps) << name;
  }
}

TEST(FrozenText, Meshes) {
  std::vector<MeshFrame> frames;
  for (const auto& [seconds, frame] : read_frozen(MeshTextReader(), "meshes.jsonl")) {
    EXPECT_DOUBLE_EQ(seconds, 0.04 * static_cast<double>(frames.size()));
    frames.push_back(frame);
  }
  expect_frozen_meshes(frames, made_delaunay());
}

TEST(FrozenText, AFitTableAndItsBytes) {
  for (const FitTable& table :
       {parse_fit(frozen_file("table.fit")), read_fit(frozen_file("table1.bin"))}) {
    FapFrame lips;
    lips.set(4, 300);
    lips.set(5, -7);
    table.derive(lips);
    EXPECT_EQ(std::pair(lips.values[51], lips.values[52]), std::pair(225, -7));
    FapFrame joy;
    joy.sent.set(2);
    joy.expression = {1, 40};
    table.derive(joy);
    EXPECT_EQ(joy.values[51], -120);
  }
}

}  // namespace
}  // namespace snhc::test
