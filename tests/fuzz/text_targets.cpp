// Where a target has several readers, a section's name picks one.
#include "codec/face_setup.h"
#include "codec/fap_buffer.h"
#include "codec/fap_text_reader.h"
#include "codec/fit_table.h"
#include "codec/fit_text.h"
#include "face/canonical_face.h"
#include "face/speech/given_times.h"
#include "face/speech/pho_text.h"
#include "face/speech/script.h"
#include "face/unit_text.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_text.h"
#include "tests/fuzz/sections.h"
#include "tests/fuzz/targets.h"
#include "tracker/region.h"
#include "tracker/tflite_model.h"

namespace snhc::fuzz {
namespace {

void read_fap_text(FapTextFormat format, ByteSpan text) {
  FapTextReader reader(format);
  read_in_pieces(reader, text, [&](const FapFrame&) {
    const auto [numerator, denominator] = reader.frame_rate();
    require(numerator > 0 && denominator > 0, "a text's frame rate is positive");
  });
}

/// Frames that leave a table something to derive, from usual values and from the largest.
std::vector<FapFrame> frames_to_restore() {
  std::vector<FapFrame> frames;
  for (const std::int32_t value : {0, 300, INT32_MAX, INT32_MIN}) {
    FapFrame& frame = frames.emplace_back();
    frame.sent.set(1).set(2);
    frame.expression = {1, 40, 2, 63};
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      if (number < 8 || number % 2 != 0) frame.set(number, value);
    }
  }
  return frames;
}

}  // namespace

void fuzz_fap_text(ByteSpan input) {
  for (const auto& [name, bytes] : split_sections(input)) {
    starts_like_fap_text(bytes);
    if (name == "fap") read_fap_text(FapTextFormat::fap, bytes);
    if (name == "csv") read_fap_text(FapTextFormat::csv, bytes);
    if (name == "jsonl") read_fap_text(FapTextFormat::jsonl, bytes);
  }
}

void fuzz_fit(ByteSpan input) {
  for (const auto& [name, bytes] : split_sections(input)) {
    FaceSetup setup;
    if (name == "setup") setup = read_setup(bytes, true);
    if (name == "text") setup.fit = std::make_shared<const FitTable>(parse_fit(bytes));
    if (setup.fit) {
      FitTable again;
      require(attempt([&] { again = read_fit(write_fit(*setup.fit)); }) && again == *setup.fit,
              "a table reads back as it was written");
    }
    for (const FapFrame& frame : frames_to_restore()) {
      static_cast<void>(setup.reduce(frame, false));
      static_cast<void>(setup.restore(frame, setup.learned_pca != nullptr));
    }
  }
}

void fuzz_pho(ByteSpan input) {
  attempt([&] { return starts_like_pho_text(input); });
  const PhoText text = read_pho_text(input);
  require(!text.phonemes.empty(), "a .pho file has phonemes");
  LipTrack track = lip_track_of(text);
  const double step = text.phonemes.back().end / 8;
  for (int frame = 0; frame < 8; ++frame) track.frame(frame * step, frame * step + 0.04);
  const PhonemeTimes times(text);
}

void fuzz_bookmarks(ByteSpan input) {
  ScriptReader reader;
  read_in_pieces(reader, input, [](const Passage& passage) {
    for (const Bookmark& bookmark : passage.bookmarks) {
      require(bookmark.offset <= passage.text.size(), "a bookmark lies within its passage");
      require(bookmark.fap >= 2 && bookmark.fap <= kFapCount, "a bookmark names a FAP");
    }
    script_of(passage);
  });
}

void fuzz_landmark_model(ByteSpan input) {
  for (const auto& [name, bytes] : split_sections(input)) {
    if (name == "face") parse_canonical_face(bytes);
    if (name != "net") continue;
    const TfliteModel model = read_tflite(bytes);
    for (const TfliteOperator& op : model.operators) {
      for (const std::vector<int>& indices : {op.inputs, op.outputs}) {
        for (const std::size_t index : indices)
          require(index < model.tensors.size(), "an operator's tensors exist");
      }
    }
  }
}

void fuzz_others(ByteSpan input) {
  MeshBufferReader mesh_buffers;
  for (const auto& [name, bytes] : split_sections(input)) {
    if (name == "units") parse_units(bytes);
    if (name == "words") static_cast<void>(WordTimes(bytes));
    if (name == "region") check_region(parse_region(as_text(bytes)), 640, 480);
    if (name == "fap-buffer") write_fap_buffer(read_fap_buffer(bytes));
    if (name == "mesh-buffer") write_mesh_buffer(mesh_buffers.read(bytes));
    if (name == "mesh-text") {
      starts_like_mesh_text(bytes);
      MeshTextReader reader;
      read_in_pieces(reader, bytes, [](const TimedMesh& mesh) { write_mesh_buffer(mesh.frame); });
    }
  }
}

}  // namespace snhc::fuzz
