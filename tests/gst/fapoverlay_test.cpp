#include <cmath>
#include <iostream>
#include <random>

#include "face/face_paint.h"
#include "face/formats/writers.h"
#include "tests/gst/speaker_file.h"
#include "tracker/skin_tracker.h"

namespace snhc::test {
namespace {

constexpr Rgba kBluePaint{0, 0, 255, 255};

class FapOverlay : public InTempFolder {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
    write_file("blue.png", png_of(Plane<Rgba>(64, 64, kBluePaint)));
  }
};

/// The mean face from the front, 10 pixels to a centimetre, on plain skin.
struct FlatFace {
  FlatFace() {
    for (const Vec3& at : canonical_shape())
      points.emplace_back(120 + 10 * at.x(), 120 - 10 * at.y(), -10 * at.z());
    paint.set_picture(std::make_shared<Plane<Rgba>>(64, 64, Rgba{255, 255, 255, 255}));
  }

  void draw(const PaintStyle& style = {}) {
    layer = paint.draw(video.view(), {points, clearness}, style);
  }
  [[nodiscard]] Texel at(const Vec3& point) const {
    return layer.texels.at(static_cast<int>(point.x()) - layer.box.left,
                           static_cast<int>(point.y()) - layer.box.top);
  }
  [[nodiscard]] Texel alpha(const Vec3& point) const { return at(point) >> 24; }
  [[nodiscard]] Vec3 between(int one, int other) const { return (points[one] + points[other]) / 2; }

  Picture video{240, 240};
  std::vector<Vec3> points;
  std::vector<float> clearness = std::vector<float>(kFaceVertexCount, 1);
  FacePaint paint{SampleFormat{}};
  Layer layer;
};

constexpr int kLeftCheek = 280;
constexpr int kRightCheek = 50;

TEST_F(FapOverlay, LeavesEyesAndMouthAndHasASoftEdge) {
  FlatFace face;
  for (const int vertex : kInnerLowerLip) face.points[vertex].y() += 4;
  face.draw();
  EXPECT_EQ(face.alpha(face.points[kLeftCheek]), 255U);
  EXPECT_EQ(face.alpha(face.between(kInnerUpperLip[kLipMiddle], kInnerLowerLip[kLipMiddle])), 0U);
  for (const Side side : kSides)
    EXPECT_EQ(face.alpha(face.between(kUpperLid[side][kLidMiddle], kLowerLid[side][kLidMiddle])),
              0U);
  Texel above = 0;
  for (int down = 0; down < 20; ++down) {
    const Texel alpha = face.alpha(face.points[kOval[0]] + Vec3(0, static_cast<float>(down), 0));
    EXPECT_LT(alpha - above, 50U) << down;
    above = alpha;
  }
  EXPECT_EQ(above, 255U);
}

TEST_F(FapOverlay, TheFarSideDoesNotShowThrough) {
  FlatFace face;
  auto halves = std::make_shared<Plane<Rgba>>(64, 64, Rgba{0, 0, 0, 255});
  for (int y = 0; y < 64; ++y) std::fill_n(halves->row(y), 32, Rgba{255, 255, 255, 255});
  face.paint.set_picture(halves);
  // In profile the subject's right half, which is white, lies over the left.
  for (Vec3& point : face.points) point = {120 - point.z(), point.y(), point.x()};
  face.draw({.shading = false});
  EXPECT_EQ(face.at(face.points[kLeftCheek]) & 255, 235U);
}

TEST_F(FapOverlay, TakesTheSkinsLightAndGoesBehindWhatHidesIt) {
  FlatFace face;
  face.draw();
  for (int y = 0; y < 240; ++y) std::fill_n(face.video.y.row(y), 120, 72);
  face.draw({.occlusion = false});
  EXPECT_NEAR(face.at(face.points[kLeftCheek]) & 255, 235, 8);
  EXPECT_NEAR(face.at(face.points[kRightCheek]) & 255, 128, 8);
  face.draw({.opacity = 0.5F, .occlusion = false, .shading = false});
  EXPECT_NEAR(face.at(face.points[kRightCheek]) & 255, 235 / 2.0, 2);

  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
    face.clearness[vertex] = face.points[vertex].x() < 120 ? 0 : 1;
  face.draw();
  EXPECT_EQ(face.alpha(face.points[kRightCheek]), 0U);
  EXPECT_EQ(face.alpha(face.points[kLeftCheek]), 255U);
  face.draw({.occlusion = false});
  EXPECT_EQ(face.alpha(face.points[kRightCheek]), 255U);
}

TEST_F(FapOverlay, PaintsEachFrameAtOnceWhereThePictureSays) {
  // A dot on the template's left cheek.
  Plane<Rgba> dot(200, 200);
  const Point place = paint_places()[kLeftCheek] * 200;
  for (int y = -12; y < 12; ++y)
    std::fill_n(&dot.at(static_cast<int>(place.x) - 12, static_cast<int>(place.y) + y), 24,
                kBluePaint);
  write_file("dot.png", png_of(dot));
  Harness harness("fapoverlay location=dot.png", kClipCaps);
  LandmarkTracker landmarks({}, 1);
  for (int index = 0; index < 20; ++index) {
    const Picture& source = sample_clip().at(index);
    ASSERT_EQ(harness.push(clip_buffers(index, 1)), GST_FLOW_OK);
    const Bytes painted = bytes_of(harness.take().at(0));
    Vec3 sum = Vec3::Zero();
    for (int at = 0; at < 120 * 90; ++at) {
      if (painted[240 * 180 + at] > source.cb.row(0)[at] + 40)
        sum += Eigen::Vector3i(at % 120 * 2 + 1, at / 120 * 2 + 1, 1).cast<float>();
    }
    const Vec3 cheek = landmarks.track(source.view()).value().points[kLeftCheek];
    EXPECT_LT((sum / sum.z() - cheek).head<2>().norm(), 2) << index;
  }
  EXPECT_EQ(gst_harness_query_latency(harness.get()), 0U);
}

TEST_F(FapOverlay, LeavesVideoWithoutThatFaceAlone) {
  Harness second("fapoverlay location=blue.png face=1", kClipCaps);
  second.push(clip_buffers(0, 3));
  EXPECT_TRUE(is_tail_of(second.finish(), clip_buffers(0, 3), 0));

  Harness first("fapoverlay location=blue.png", kClipCaps);
  const Bytes blank(240 * 180 * 3 / 2, 100);
  first.push(clip_buffers(0, 1));
  first.push(timed(buffer_of(blank), kFrame));
  const Buffers output = first.finish();
  EXPECT_NE(bytes_of(output.at(0)), joined(clip_buffers(0, 1)));
  EXPECT_EQ(bytes_of(output.at(1)), blank);
}

/// One picture, with a camera's noise, moves by known steps. All other motion of a point is shiver.
TEST_F(FapOverlay, ShiversLessThanTheLandmarksAndDoesNotLag) {
  constexpr int kSteps = 40;
  LandmarkTracker landmarks({}, 1);
  SkinTracker skin({}, 0);
  std::minstd_rand random(1);
  std::array<std::vector<Vec2>, 2> last;
  std::array<float, 2> shiver{};
  for (int step = 0; step <= kSteps; ++step) {
    const Eigen::Vector2i shift(2 * std::abs(step % 16 - 8), 2 * (step / 5 % 2));
    Picture picture(sample_clip()[0].view().crop(shift.x(), shift.y(), 220, 176));
    for (std::uint8_t& sample : std::span(picture.y.row(0), 220 * 176))
      sample = static_cast<std::uint8_t>(
          std::clamp(sample + static_cast<int>(random() % 11) - 5, 0, 255));
    const FaceLandmarks marks = landmarks.track(picture.view()).value();
    const SeenSkin* seen = skin.track(picture.view());
    ASSERT_NE(seen, nullptr);
    for (const int kind : {0, 1}) {
      last[kind].resize(kFaceVertexCount);
      for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
        const Vec3& point = kind == 0 ? marks.points[vertex] : seen->points[vertex];
        const Vec2 place = point.head<2>() + shift.cast<float>();
        if (step > 0)
          shiver[kind] += (place - last[kind][vertex]).norm() / (kSteps * kFaceVertexCount);
        last[kind][vertex] = place;
      }
    }
  }
  std::cout << "pixels a frame: landmarks " << shiver[0] << ", paint " << shiver[1] << '\n';
  EXPECT_LT(shiver[1], 0.6F * shiver[0]);
}

TEST_F(FapOverlay, NamesAPictureThatCannotBeRead) {
  const std::string error =
      run("videotestsrc num-buffers=1 ! fapoverlay location=no.png ! fakesink");
  EXPECT_NE(error.find("no.png"), std::string::npos) << error;
}

TEST_F(FapOverlay, TheTemplateInTheManualIsCurrent) {
  Pipeline decoded("filesrc location=" SNHC_DOCS
                   "/images/face-template.png ! pngdec ! fakesink name=out");
  ASSERT_EQ(decoded.play_to_end(), "");
  const Plane<Rgba> wanted = paint_template(1024);
  const auto* first = wanted.row(0)->data();
  EXPECT_TRUE(joined(decoded.output()) == Bytes(first, first + 4 * 1024 * 1024))
      << "run build/tools/face-template > docs/images/face-template.png";
}

TEST_F(FapOverlay, RecipesWork) {
  if (!has_elements({"x264enc"})) GTEST_SKIP() << "needs x264enc";
  constexpr std::size_t kCount = 5;
  write_speaker("in.mp4", kCount);
  write_file("paint.png", read_file(SNHC_DOCS "/images/face-template.png"));
  const std::vector<std::string> recipes = read_recipes("face-paint.md", kCount);
  ASSERT_EQ(recipes.size(), 3U);
  for (const std::string& recipe : recipes) {
    Pipeline pipeline(recipe);
    ASSERT_EQ(pipeline.play_to_end(), "") << recipe;
    if (recipe.find("filesink") != std::string::npos) continue;
    EXPECT_EQ(pipeline.output().size(), kCount) << recipe;
  }
  Pipeline written("filesrc location=painted.mp4 ! qtdemux ! fakesink name=out");
  ASSERT_EQ(written.play_to_end(), "");
  EXPECT_EQ(written.output().size(), kCount);
}

}  // namespace
}  // namespace snhc::test
