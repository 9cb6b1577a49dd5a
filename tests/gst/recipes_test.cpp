// Runs the pipelines of docs/recipes.md as they are written, but for the camera and the screen.

#include <algorithm>

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

/// in.mp4 has more frames than x264enc and faptrack hold together.
constexpr std::size_t kRecipeFrames = 75;
/// Packets of AAC that last as long.
constexpr std::size_t kSoundCount = 117;

/// Hides the plugin from autoplugging while it lives.
class WithoutPlugin {
 public:
  WithoutPlugin() {
    for (const char* name : {"snhcparse", "fapvideodec"}) {
      ObjectPtr<GstPluginFeature> feature(GST_PLUGIN_FEATURE(gst_element_factory_find(name)));
      gst_registry_remove_feature(gst_registry_get(), feature.get());
      hidden_.push_back(std::move(feature));
    }
  }
  ~WithoutPlugin() {
    for (const auto& feature : hidden_) gst_registry_add_feature(gst_registry_get(), feature.get());
  }
  WithoutPlugin(const WithoutPlugin&) = delete;
  WithoutPlugin& operator=(const WithoutPlugin&) = delete;

 private:
  std::vector<ObjectPtr<GstPluginFeature>> hidden_;
};

class Recipes : public InTempFolder {
  /// Makes in.mp4: the start of the sample movie at its full 720p, with sound.
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
    if (!has_elements({"x264enc", "avenc_aac"})) GTEST_SKIP() << "needs x264enc and gst-libav";
    const auto first = [](const std::string& pad, std::size_t count) {
      return " in." + pad + " ! queue max-size-time=0 max-size-buffers=0 ! identity eos-after=" +
             std::to_string(count + 1) + " ! queue ! mux." + pad;
    };
    ASSERT_EQ(run("filesrc location=" SNHC_SAMPLE_MOVIE " ! qtdemux name=in "
                  "mp4mux name=mux ! filesink location=in.mp4" +
                  first("video_0", kRecipeFrames) + first("audio_0", kSoundCount)),
              "");
  }
};

void expect_frames(const std::string& description, const std::string& caps) {
  SCOPED_TRACE(description);
  Pipeline pipeline(description);
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(pipeline.output().size(), kRecipeFrames);
  EXPECT_NE(pipeline.output_caps().find(caps), std::string::npos) << pipeline.output_caps();
}

void expect_files() {
  for (const char* name : {"face.fap", "tracked.fap"}) {
    const Bytes text = read_file(name);
    EXPECT_TRUE(std::string(text.begin(), text.end()).starts_with("2.1 snhc 30 75 ")) << name;
    EXPECT_EQ(std::ranges::count(text, '\n'), 1 + 2 * std::int64_t{kRecipeFrames}) << name;
  }
  const Bytes units = read_file("units.csv");
  EXPECT_NE(std::string(units.begin(), units.end()).find(",unit.left_blink,"), std::string::npos);
  EXPECT_EQ(std::ranges::count(units, '\n'), 1 + std::int64_t{kRecipeFrames});
  expect_frames(playing("playbin", "remuxed.mp4"), "width=(int)1280");
  Pipeline sound("filesrc location=both.mp4 ! qtdemux ! audio/mpeg ! fakesink name=out");
  ASSERT_EQ(sound.play_to_end(), "");
  EXPECT_GE(sound.output().size(), kSoundCount);
}

TEST_F(Recipes, AllWork) {
  write_file("me.face", read_file(SNHC_DOCS "/example.face"));
  const std::vector<std::string> recipes = read_recipes("recipes.md", kRecipeFrames);
  ASSERT_FALSE(recipes.empty());
  for (const std::string& recipe : recipes) {
    SCOPED_TRACE(recipe);
    Pipeline pipeline(recipe);
    ASSERT_EQ(pipeline.play_to_end(), "");
    if (recipe.find("filesink") != std::string::npos) continue;
    const bool doubles_rate = recipe.find("framerate=60/1") != std::string::npos;
    EXPECT_EQ(pipeline.output().size(), doubles_rate ? 2 * kRecipeFrames : kRecipeFrames);
  }
  expect_files();

  expect_frames(playing("playbin3", "both.mp4"), "width=(int)1280");
  // Not with playbin3, whose race on short files docs/recipes.md describes.
  const WithoutPlugin hidden;
  expect_frames(playing("playbin", "both.mp4"), "width=(int)1280");
}

}  // namespace
}  // namespace snhc::test
