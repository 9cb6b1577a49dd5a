// Usage: make-seeds FOLDER. Writes each fuzz target's seeds into FOLDER/TARGET, with the project's
// own encoders and writers where a format has one.
#include <filesystem>
#include <fstream>
#include <iostream>

#include "codec/bundle.h"
#include "codec/face_setup.h"
#include "codec/fap_buffer.h"
#include "codec/fap_text_writer.h"
#include "codec/fit_rules.h"
#include "codec/iso_encoder.h"
#include "codec/text_file.h"
#include "face/builtin_head.h"
#include "face/face_definition.h"
#include "face/model_writer.h"
#include "face/portrait_view.h"
#include "mesh2d/iso_mesh_stream.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_text.h"
#include "tests/codec/made_up_track.h"
#include "tests/face/made_portrait.h"
#include "tests/fuzz/checksums.h"
#include "tests/mesh2d/made_mesh.h"
#include "tests/tracker/small_net.h"

namespace snhc::fuzz {
namespace {

using Sections = std::vector<Section>;

std::filesystem::path seed_folder;

void save(const std::string& target, const std::string& name, ByteSpan bytes) {
  std::filesystem::create_directories(seed_folder / target);
  std::ofstream(seed_folder / target / ("seed-" + name), std::ios::binary) << as_text(bytes);
}

void save_sections(const std::string& target, const std::string& name, const Sections& sections) {
  save(target, name, join_sections(sections));
}

Section section_of(TrackTag tag, ByteSpan sample) {
  if (starts_wrapped_sample(sample, tag)) return {"sealed", unsealed_body(tag, sample)};
  return {"sample", {sample.begin(), sample.end()}};
}

Sections sections_of(TrackTag tag, const std::vector<Packet>& packets) {
  Sections sections;
  for (const Packet& packet : packets) sections.push_back(section_of(tag, packet.bytes));
  return sections;
}

Sections bundled(const std::vector<Packet>& packets) {
  Sections sections;
  BundleWriter writer(1);
  for (const Packet& packet : packets) {
    if (packet.has_frame) {
      writer.add(packet.bytes);
    } else {
      sections.push_back(section_of(kFaceTag, packet.bytes));
    }
    if (writer.count() < 2) continue;
    const Bytes bundle = writer.take();
    sections.push_back({"bundle", {bundle.begin() + 3, bundle.begin() + 6}});
    for (const ByteSpan sample : read_bundle(bundle).samples)
      sections.push_back(section_of(kFaceTag, sample));
    sections.push_back({"end", {}});
  }
  return sections;
}

std::vector<FaceFrame> varied_frames(int count) {
  std::vector<FaceFrame> frames = talking_frames(count);
  frames[1].faps.sent.set(1).set(2);
  frames[1].faps.viseme = {1, 2, 30, false};
  frames[1].faps.expression = {1, 40, 3, 10};
  frames[2].faps.sent.reset(20);
  frames[2].faps.values[20] = 0;
  frames[2].faps.released.set(20);
  return frames;
}

void make_face_seeds() {
  std::vector<FaceFrame> frames = varied_frames(6);
  const auto track = [&](const std::string& name, const FaceEncoderOptions& options) {
    save_sections("face", name, sections_of(kFaceTag, encode_all(frames, options)));
  };
  frames[4].face_present = false;
  track("plain", {.key_interval = 4});
  track("fit", {.pca = true, .fit = std::make_shared<const FitTable>(compact_fit())});
  frames = with_sensitivity(frames, paired_sensitivity());
  frames[0].head = made_up_head(20);
  frames[0].retouch = {true, {1, 2, 3}};
  frames[3].retouch.code = {4, 5};
  track("retouched", {});
  track("retouched-dct", {.transform = Transform::dct});
  save_sections("face", "bundles", bundled(encode_all(frames, {.loose_heads = true})));
  frames = varied_frames(20);
  track("dct", {.transform = Transform::dct});
  track("learned", {.quant = 2, .pca = true, .two_pass = true, .learn_fit = true});
}

void make_iso_face_seeds() {
  IsoEncoder encoder(kTestTrack, {.quant = 2, .key_interval = 3});
  std::vector<Packet> packets;
  for (const FaceFrame& frame : varied_frames(5)) {
    append(packets, encoder.encode(frame));
    if (packets.size() == 2) encoder.skip_frames(2);
  }
  append(packets, encoder.drain());
  save_sections("iso-face", "track", sections_of(kIsoFaceTag, packets));
  IsoJoiner joiner;
  Bytes stream;
  for (const Packet& packet : packets) append(stream, joiner.add(packet.bytes));
  append(stream, joiner.finish());
  save_sections("iso-face", "bare", {{"stream", stream}});
}

/// The first of the packets is a key without a texture.
Sections mesh_codes_of(const std::vector<Packet>& packets) {
  Sections codes;
  for (const Packet& packet : packets) {
    Bytes code = read_mesh_sample(packet.bytes).unit.payload;
    if (codes.empty()) code = as_bytes(as_text(ByteReader(code, "the key").block()));
    codes.push_back({"code", code});
  }
  return codes;
}

void make_mesh_seeds(const std::string& name, const std::shared_ptr<Topology>& topology) {
  std::vector<MeshFrame> frames = test::made_motion(topology, 4, 0.5F);
  const std::vector<Packet> iso = test::encode_meshes(frames, {.syntax = MeshSyntax::iso});
  save_sections("iso-mesh", name, sections_of(kIsoMeshTag, iso));
  IsoMeshJoiner joiner;
  Bytes stream;
  for (const Packet& packet : iso) append(stream, joiner.add(packet.bytes));
  append(stream, joiner.finish());
  save_sections("iso-mesh", name + "-bare", {{"stream", stream}});

  frames[2].hidden.resize(topology->triangles.size());
  frames[2].hidden[1] = 1;
  frames[3].nodes.clear();
  save_sections("mesh", name + "-codes", mesh_codes_of(test::encode_meshes(frames)));
  frames[0].texture = test::made_texture({8, 8, 16, 12});
  save_sections("mesh", name,
                sections_of(kMeshTag, test::encode_meshes(frames, {.key_interval = 2})));

  Sections buffers;
  std::string text;
  for (const MeshFrame& frame : frames) {
    text += mesh_json_line(0.04 * static_cast<double>(buffers.size()), frame);
    buffers.push_back({"mesh-buffer", write_mesh_buffer(frame)});
  }
  save_sections("others", name + "-buffers", buffers);
  save_sections("others", name + "-text", {{"mesh-text", as_bytes(text)}});
}

Strokes some_strokes() {
  Dab dab{{16, 16, 16}, 9};
  dab.planes[0][0] = 12;
  dab.planes[0][9] = -3;
  dab.planes[2][1] = 2;
  return {{{{0, 0, 64}, Origin::canvas, {5, -3, 2, 1}}, {{64, 0, 8}, Origin::original, {}, true}},
          {dab}};
}

Section frame_section(int flags) {
  ByteWriter writer;
  writer.byte(static_cast<std::uint8_t>(flags));
  for (int channel = 0; channel < scene_channel(kSceneValueCount); ++channel)
    writer.signed_varint(channel % 7 * 40 - 100);
  return {"frame", writer.take()};
}

void make_head_seeds() {
  const Bytes portrait = write_portrait(test::made_portrait());
  const PortraitView view(portrait);
  save_sections("head", "portrait", {{"read", portrait}});
  save_sections("head", "portrait-drawn",
                {{"head", portrait},
                 {"retouch", view.code_of(std::array{some_strokes(), some_strokes()})},
                 frame_section(0),
                 frame_section(1)});
  save_sections("head", "builtin", {{"head", define_builtin_head(Gender::male)}, frame_section(0)});
  for (const std::string name : {"points", "textured", "calibration", "whole"}) {
    const Bytes head = read_text_file(SNHC_TEST_DATA "/" + name + ".head", "head", 1);
    save_sections("head", name, {{"read", head}});
    save_sections("head", name + "-drawn", {{"head", head}, frame_section(0)});
  }

  StrokeModel model(90, 71);
  Sections updates{{"canvas", {89, 70}}};
  for (const Origin origin : {Origin::original, Origin::memory, Origin::smooth}) {
    Strokes strokes = some_strokes();
    strokes.moves[1].origin = origin;
    RangeEncoder encoder;
    model.encode(strokes, encoder);
    updates.push_back({"code", encoder.finish()});
  }
  save_sections("retouch", "strokes", updates);
}

void make_fap_text_seeds() {
  std::string fap = fap_text_header(29.97, 3);
  std::string csv = fap_csv_header();
  std::string jsonl;
  for (int index = 0; FaceFrame & frame : varied_frames(3)) {
    frame.confidence = 0.5F;
    frame.intensities = {0.25F};
    frame.head = made_up_head(5);
    frame.retouch = {true, {1, 2}};
    frame.sensitivity = {{0, 1}, {2, 1, 1, 2}};
    if (index == 1) save_sections("others", "fap", {{"fap-buffer", write_fap_buffer(frame)}});
    for (int number = 8; number <= kFapCount; ++number) frame.faps.sent.reset(number);
    fap += fap_text_frame(index, frame.faps);
    csv += fap_csv_row(0.04 * index, frame.faps);
    jsonl += fap_json_line(0.04 * index++, frame.faps);
  }
  save_sections("fap-text", "fap", {{"fap", as_bytes(fap)}});
  save_sections("fap-text", "csv", {{"csv", as_bytes(csv)}});
  save_sections("fap-text", "jsonl", {{"jsonl", as_bytes(jsonl)}});
}

void make_fit_seeds() {
  const FaceSetup setup{std::make_shared<const FitTable>(compact_fit()),
                        std::make_shared<const PcaBasis>(std::vector<PcaRotation>{{3, 5, 40}}),
                        made_up_head(3)};
  save_sections("fit", "setup", {{"setup", *write_setup(setup)}});
}

void make_model_seeds() {
  Head head;
  for (const Vec3& at : {Vec3(0, 0, 1), Vec3(3, 0, 2), Vec3(0, 4, 5), Vec3(3, 4, 0)})
    head.add_vertex(at, Part::skin);
  head.triangles = {{0, 1, 2}, {2, 1, 3}};
  head.texture = Texture(Plane<Texel>(2, 2, 0xFF808080), 1);
  head.fapus = {1, 2, 3, 4, 5};
  head.rig.shifts[3] = {{1, {0, -1, 0}}};
  head.rig.morphs = {{{{3, 2}}, -0.5F, 0, 1, {{3, {1, 0, 0}}}}};
  head.rig.turns = {{25, {1, 1, 1}, {1, 0, 0}, 1, {1, 0.5F}}};
  Model model = model_of(head);
  std::fill(model.feature_points.begin() + 2, model.feature_points.end(), std::nullopt);
  for (const std::string extension : {"glb", "obj"}) {
    Sections files;
    for (const auto& [path, bytes] : model_files(model, "a." + extension))
      files.insert(files.begin(), {path.filename(), bytes});
    save_sections("models", extension, files);
  }
}

void make_seeds() {
  make_face_seeds();
  make_iso_face_seeds();
  make_mesh_seeds("grid", test::made_grid(3, {10, 10}));
  make_mesh_seeds("delaunay", test::made_delaunay());
  make_head_seeds();
  make_fap_text_seeds();
  make_fit_seeds();
  make_model_seeds();
  save_sections("landmark-model", "net", {{"net", test::small_net()}});
}

}  // namespace
}  // namespace snhc::fuzz

int main(int count, char** arguments) try {
  if (count != 2) throw snhc::Error("usage: make-seeds FOLDER");
  snhc::fuzz::seed_folder = arguments[1];
  snhc::fuzz::make_seeds();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
