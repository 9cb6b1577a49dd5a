// Each case takes a frozen file, and changes only its version or its kind.
#include <gtest/gtest.h>

#include "codec/face_splitter.h"
#include "codec/fap_buffer.h"
#include "codec/track_decoder.h"
#include "codec/track_tags.h"
#include "face/face_renderer.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_decoder.h"
#include "tests/formats/frozen_files.h"
#include "tests/formats/model_scratch.h"
#include "tests/formats/refusal.h"
#include "tests/fuzz/checksums.h"
#include "tests/support/sample_clip.h"

namespace snhc::test {
namespace {

Bytes key_of_version_2(TrackTag tag, const std::string& name) {
  Bytes body = fuzz::unsealed_body(tag, frozen_samples(name).at(0).bytes);
  body.at(0) = 2;
  return fuzz::sealed_sample(tag, body);
}

void decode_face_sample(ByteSpan sample) { static_cast<void>(TrackDecoder().decode(sample)); }
void decode_mesh_sample(ByteSpan sample) { static_cast<void>(MeshDecoder().decode(sample)); }

TEST(NewerVersion, OfEachTrack) {
  const std::string words = "has format version 2";
  EXPECT_REFUSAL(decode_face_sample(key_of_version_2(kFaceTag, "face1-plain")), words);
  EXPECT_REFUSAL(decode_face_sample(key_of_version_2(kIsoFaceTag, "iso-face1")), words);
  EXPECT_REFUSAL(decode_mesh_sample(key_of_version_2(kMeshTag, "mesh1-grid")), words);
  EXPECT_REFUSAL(decode_mesh_sample(key_of_version_2(kIsoMeshTag, "iso-mesh1-grid")), words);
  FaceSplitter splitter;
  splitter.push(key_of_version_2(kFaceTag, "face1-plain"));
  splitter.finish();
  EXPECT_REFUSAL(static_cast<void>(splitter.next()), words);
}

TEST(NewerVersion, OfATracksTag) {
  EXPECT_REFUSAL(decode_face_sample(wrap_sample({'F', 'B', 'A', '2'}, Bytes{1})), "kind FBA2");
  EXPECT_REFUSAL(decode_mesh_sample(wrap_sample({'M', '2', 'D', 'X'}, Bytes{1})), "kind M2DX");
  EXPECT_REFUSAL(refuse_unknown_tag(make_codec_data({'F', 'B', 'A', '2'})), "kind FBA2");
  for (const TrackTag tag : {kFaceTag, kIsoFaceTag, kMeshTag, kIsoMeshTag, {'L', 'a', 'v', 'c'}})
    EXPECT_NO_THROW(refuse_unknown_tag(make_codec_data(tag)));
}

TEST(NewerVersion, OfAHead) {
  SNHC_SKIP_WITHOUT_MODEL();
  FaceRenderer renderer;
  EXPECT_REFUSAL(renderer.use_coded_head(Bytes({7, 0})), "is of kind 7");
  EXPECT_REFUSAL(renderer.use_coded_head(Bytes({6, 3})), "unknown built-in head");
}

TEST(NewerVersion, OfEachBuffer) {
  constexpr std::size_t kAfterMagic = 4;
  Bytes faps = frozen_file("fap-buffer1.bin");
  Bytes mesh = frozen_samples("mesh-buffers1").at(0).bytes;
  faps.at(kAfterMagic) = mesh.at(kAfterMagic) = 2;
  EXPECT_REFUSAL(read_fap_buffer(faps), "has version 2");
  EXPECT_REFUSAL(read_mesh_buffer(mesh), "has version 2");
}

TEST(NewerVersion, OfEachModelFile) {
  ModelScratch scratch;
  const auto read = [&](const std::string& name, const std::string& text) {
    read_without_pictures(scratch.write(name, text));
  };
  const std::string glb(fuzz::as_text(frozen_file("head1.glb")));
  const auto changed = [&](const std::string& from, const std::string& to) {
    return std::string(glb).replace(glb.find(from), from.size(), to);
  };
  EXPECT_REFUSAL(read("a.glb", changed("\"version\":1", "\"version\":2")),
                 "extras.snhc has version 2");
  EXPECT_REFUSAL(read("a.glb", changed("glTF\2", "glTF\3")), "has version 3");
  EXPECT_REFUSAL(read("a.glb", changed("\"2.0\"", "\"3.0\"")), "only glTF 2 is read");
  EXPECT_REFUSAL(read("a.ply", "ply\nformat ascii 2.0\nend_header\n"), "PLY version \"2.0\"");
  EXPECT_REFUSAL(read("a.wrl", "#X3D V3.0 utf8\n"), "only VRML97 is read");
}

}  // namespace
}  // namespace snhc::test
