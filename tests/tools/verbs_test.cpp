#include <algorithm>

#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

using nlohmann::json;
using std::string_literals::operator""s;

Words types_of(const json& tracks) {
  Words types;
  for (const json& track : tracks) types.push_back(track["type"]);
  return types;
}

TEST_F(Command, EncodesAFaceTrackAndCopiesTheAudio) {
  provide("talk.mp4");
  const json source = tracks("talk.mp4");
  for (const std::string name : {"face.mp4", "face.mkv"}) {
    provide(name);
    const json coded = tracks(name);
    ASSERT_EQ(types_of(coded), (Words{"face", "audio"})) << name;
    const json& face = coded[0];
    EXPECT_EQ(face["width"], 240);
    EXPECT_EQ(face["height"], 180);
    EXPECT_EQ(face["frame_rate"], source[0]["frame_rate"]);
    EXPECT_EQ(face["frames"], 20);
    EXPECT_EQ(face["frames_with_face"], 20);
    EXPECT_GE(face["keys"], 1);
    EXPECT_GT(face["setup_bytes"], face["bytes"].get<int>() / 2);
    EXPECT_LT(face["setup_bytes"], face["bytes"]);
    EXPECT_GT(face["head_bytes"], face["parameter_bytes"]);
    EXPECT_LT(face["head_bytes"], face["setup_bytes"]);
    EXPECT_EQ(coded[1]["bytes"], source[1]["bytes"]);
  }
}

TEST_F(Command, CopiesOrCodesAudioAsTheContainerRequires) {
  launch(speaker() +
         "! jpegenc ! matroskamux name=mux ! filesink location=in.mkv "
         "audiotestsrc num-buffers=30 ! flacenc ! flacparse ! mux. "
         "audiotestsrc num-buffers=30 ! audio/x-raw,rate=48000 ! opusenc ! mux.");
  const json source = tracks("in.mkv");
  figures({"encode", "in.mkv", "-o", "out.mp4"});
  const json coded = tracks("out.mp4");
  ASSERT_EQ(types_of(coded), (Words{"face", "audio", "audio"}));
  EXPECT_EQ(coded[1]["codec"], "MPEG-4 AAC");
  EXPECT_NEAR(coded[1]["seconds"], source[1]["seconds"], 0.1);
  EXPECT_EQ(coded[2]["codec"], "Opus");
}

TEST_F(Command, CopiesAacOutOfATransportStream) {
  launch(speaker() +
         "! x264enc speed-preset=ultrafast ! mpegtsmux name=mux ! filesink location=in.ts "
         "audiotestsrc num-buffers=30 ! audioconvert ! avenc_aac ! aacparse ! mux.");
  EXPECT_EQ(figures({"encode", "in.ts", "-o", "out.mp4"})["track"]["frames"], 20);
  EXPECT_EQ(types_of(tracks("out.mp4")), (Words{"face", "audio"}));
}

TEST_F(Command, KeepsAudioThatStartsLateInAProgramStream) {
  launch(
      speaker() +
      "! x264enc speed-preset=ultrafast ! mpegpsmux name=mux ! filesink location=in.mpg "
      "audiotestsrc num-buffers=10 timestamp-offset=300000000 ! avenc_mp2 ! mpegaudioparse ! mux.");
  figures({"encode", "in.mpg", "-o", "out.mp4"});
  EXPECT_EQ(types_of(tracks("out.mp4")), (Words{"face", "audio"}));
}

TEST_F(Command, KeepsTheVideoAsTheFirstTrackAt720p) {
  // Default queues hold fewer such frames than faptrack does.
  launch(speaker() +
         "! videoscale ! video/x-raw,width=1280,height=720,pixel-aspect-ratio=1/1 ! jpegenc "
         "! matroskamux name=mux ! filesink location=in.mkv audiotestsrc num-buffers=30 ! mux.");
  figures({"encode", "in.mkv", "-o", "both.mp4", "--keep-video"});
  const json both = tracks("both.mp4");
  ASSERT_EQ(types_of(both), (Words{"video", "face", "audio"}));
  EXPECT_EQ(both[0]["frames"], 20);
  EXPECT_EQ(both[1]["frames"], 20);
}

TEST_F(Command, TurnsARotatedVideoUpright) {
  provide("talk.mp4");
  launch(speaker() +
         "! videoflip video-direction=90l ! x264enc speed-preset=ultrafast "
         "! mp4mux ! filesink location=phone.mp4");
  // mp4mux writes no rotation. The track header's matrix starts a, b, u, c, d, in 16.16 bits.
  std::string bytes = read("phone.mp4");
  bytes.replace(bytes.rfind("tkhd") + 44, 20, "\0\0\0\0\0\1\0\0\0\0\0\0\xFF\xFF\0\0\0\0\0\0"s);
  write("phone.mp4", bytes);
  ASSERT_EQ(tracks("phone.mp4")[0]["orientation"], "rotate-90");
  EXPECT_GT(figures({"compare", "talk.mp4", "phone.mp4"})["psnr"]["frame"], 30);
  figures({"encode", "phone.mp4", "-o", "out.mp4", "--keep-video"});
  for (const json& track : tracks("out.mp4")) {
    EXPECT_EQ(track["width"], 240);
    EXPECT_FALSE(track.contains("orientation"));
  }
}

TEST_F(Command, PassesOptionsToTheElements) {
  provide("talk.mp4");
  const json standard = figures({"encode", "talk.mp4", "-o", "a.mp4"})["track"];
  const json keyed = figures({"encode", "talk.mp4", "-o", "b.mp4", "--key-interval", "5",
                              "--method", "landmarks"})["track"];
  EXPECT_GT(keyed["keys"], standard["keys"]);
  EXPECT_NE(snhc({"encode", "--help"}).out.find("--quant 1..31"), std::string::npos);
}

TEST_F(Command, TakesAnyFileName) {
  provide("talk.mp4");
  const std::string name = "\"it's\" ! fakesink \\ 100% é.MP4";
  std::filesystem::rename(path("talk.mp4"), path("in " + name));
  EXPECT_EQ(figures({"encode", "in " + name, "-o", name})["file"], name);
  EXPECT_EQ(listing(), (std::set{name, "in " + name}));
}

TEST_F(Command, DecodesToEachKindOfVideoWithTheAudio) {
  provide("face.mp4");
  for (const std::string name : {"out.mp4", "out.mkv", "out.mov", "out.webm"}) {
    EXPECT_EQ(figures({"decode", "face.mp4", "-o", name})["frames"], 20);
    const json written = tracks(name);
    ASSERT_EQ(types_of(written), (Words{"video", "audio"})) << name;
    EXPECT_EQ(written[0]["frames"], 20) << name;
    EXPECT_EQ(written[0]["width"], 240) << name;
  }
}

TEST_F(Command, DecodesToText) {
  provide("face.mp4");
  figures({"decode", "face.mp4", "-o", "out.fap"});
  const std::string text = read("out.fap");
  // A line of flags and a line of values for each frame, after the header.
  EXPECT_GT(std::count(text.begin(), text.end(), '\n'), 2 * 20);
}

TEST_F(Command, WritesY4mOfAnOddSizeExactly) {
  launch(speaker() +
         "! videoscale ! video/x-raw,width=243,height=181 ! jpegenc ! matroskamux "
         "! filesink location=odd.mkv");
  figures({"encode", "odd.mkv", "-o", "face.mkv", "--keep-video"});
  figures({"decode", "face.mkv", "-o", "out.y4m"});
  const std::string y4m = read("out.y4m");
  EXPECT_TRUE(y4m.starts_with("YUV4MPEG2 W243 H181 "));
  EXPECT_EQ(y4m.size(), y4m.find('\n') + 1 + 20 * (6 + 243 * 181 + 2 * 122 * 91));
}

TEST_F(Command, CodesOneFrameWithoutAFace) {
  launch("videotestsrc num-buffers=1 ! video/x-raw,format=I420 ! y4menc ! filesink location=a.y4m");
  const json track = figures({"encode", "a.y4m", "-o", "a.mp4"})["track"];
  EXPECT_EQ(track["frames"], 1);
  EXPECT_EQ(track["frames_with_face"], 0);
  EXPECT_TRUE(figures({"compare", "a.y4m", "a.mp4"})["psnr"]["face"].is_null());
}

TEST_F(Command, ComparesAFaceTrackWithItsSource) {
  provide("talk.mp4");
  provide("face.mp4");
  const json result = figures({"compare", "talk.mp4", "face.mp4", "-o", "both.mp4"});
  EXPECT_EQ(result["frames"], 20);
  EXPECT_EQ(result["frames_with_face"], 20);
  for (const char* region : {"face", "mouth", "frame"}) {
    EXPECT_GT(result["psnr"][region], 22) << region;
    EXPECT_LT(result["psnr"][region], 60) << region;
  }
  const json both = tracks("both.mp4");
  ASSERT_EQ(types_of(both), (Words{"video", "audio"}));
  EXPECT_EQ(both[0]["width"], 480);
  EXPECT_EQ(both[0]["frames"], 20);

  figures({"compare", "talk.mp4", "face.mp4", "-o", "sheet.png"});
  const json sheet = tracks("sheet.png")[0];
  EXPECT_EQ(sheet["width"], 4 * 240);
  EXPECT_EQ(sheet["height"], 2 * 180);
}

TEST_F(Command, MeasuresAKnownErrorAndRate) {
  const std::string header = "YUV4MPEG2 W16 H16 F25:1 Ip A1:1 C420\n";
  const auto frame = [](char luma) {
    return "FRAME\n" + std::string(256, luma) + std::string(128, '\x80');
  };
  write("a.y4m", header + frame(100) + frame(100));
  write("b.y4m", header + frame(101) + frame(110));
  const json result = figures({"compare", "a.y4m", "b.y4m"});
  EXPECT_NEAR(result["psnr"]["frame"], (48.131 + 28.131) / 2, 0.001);
  EXPECT_NEAR(result["track"]["bit_rate"], 384 * 8 * 25, 0.01);
}

TEST_F(Command, MatchesVideosOfDifferentRatesByTime) {
  const auto video = [](int rate, int frames) {
    std::string bytes = "YUV4MPEG2 W16 H16 F" + std::to_string(rate) + ":1 Ip A1:1 C420\n";
    for (int i = 0; i < frames; ++i) {
      bytes += "FRAME\n" + std::string(384, static_cast<char>(20 + i * 100 / rate));
    }
    return bytes;
  };
  write("slow.y4m", video(25, 10));
  write("fast.y4m", video(50, 12));
  const json result = figures({"compare", "slow.y4m", "fast.y4m"});
  EXPECT_EQ(result["matched_by"], "time");
  EXPECT_EQ(result["frames"], 6);
  EXPECT_EQ(result["psnr"]["frame"], 100);
}

TEST_F(Command, FindsThePluginFromItsInstalledPlace) {
  provide("face.mp4");
  const auto bin = path("prefix/a/b/bin");
  const auto plugins = (bin / SNHC_PLUGINS_FROM_BINDIR).lexically_normal();
  create_directories(bin);
  create_directories(plugins);
  copy(std::filesystem::path(SNHC_COMMAND), bin);
  copy(std::filesystem::path(SNHC_PLUGIN), plugins);
  const Outcome outcome = run({bin / "snhc", "decode", "face.mp4", "-o", "out.fap"});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

}  // namespace
}  // namespace snhc
