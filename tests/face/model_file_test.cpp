#include "face/model_file.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "codec/error.h"
#include "face/canonical_face.h"
#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

namespace fs = std::filesystem;

void expect_refusal(const fs::path& path, const std::string& fault) {
  try {
    read_model_asset(ModelAsset::canonical_face, path);
    ADD_FAILURE() << "accepted a model that " << fault;
  } catch (const ResourceError& error) {
    const std::string message = error.what();
    EXPECT_NE(message.find(path.string() + " " + fault), std::string::npos) << message;
    EXPECT_NE(message.find("@mediapipe/face_mesh"), std::string::npos) << message;
  }
}

TEST(ModelFile, NamesThePathAndTheFaultOfAWrongFile) {
  const fs::path path = fs::path{testing::TempDir()} / ("snhc-model-" + std::to_string(getpid()));
  expect_refusal(path, "cannot be read");
  expect_refusal(path.parent_path(), "cannot be read");
  std::ofstream{path} << "short";
  expect_refusal(path, "has 5 bytes");
  fs::resize_file(path, 3'986'256);
  expect_refusal(path, "is damaged");
  fs::remove(path);
}

TEST(CanonicalFace, HasTheKnownShape) {
  SNHC_SKIP_WITHOUT_MODEL();
  const CanonicalFace& face = canonical_face();
  ASSERT_EQ(face.vertices.size(), 468U);
  EXPECT_EQ(face.uv.size(), 468U);
  EXPECT_EQ(face.triangles.size(), 898U);
  EXPECT_EQ(std::ranges::count(face.pose_weights, 0.0F), 468 - 33);
  EXPECT_NEAR(face.vertices[263][0], 4.446, 1e-3);
  EXPECT_NEAR(face.vertices[4][1], -0.463, 1e-3);
  EXPECT_NEAR(face.vertices[4][2], 7.587, 1e-3);
}

}  // namespace
}  // namespace snhc
