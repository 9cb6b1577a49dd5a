#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <thread>

#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

/// Each test starts with an output that must survive it.
class Refusal : public Command {
 protected:
  void SetUp() override {
    Command::SetUp();
    if (!IsSkipped()) write("old.mp4", "precious");
  }

  void TearDown() override {
    if (!IsSkipped()) {
      EXPECT_EQ(read("old.mp4"), "precious");
    }
    Command::TearDown();
  }

  void expect_all_verbs_refuse(const std::string& file, const std::string& cause) {
    provide("talk.mp4");
    expect_refusal({"info", file}, file, cause);
    expect_refusal({"encode", file, "-o", "old.mp4"}, file, cause);
    expect_refusal({"decode", file, "-o", "old.mp4"}, file, cause);
    expect_refusal({"compare", "talk.mp4", file, "-o", "old.mp4"}, file, cause);
  }
};

TEST_F(Refusal, InputsThatAreNoMediaFiles) {
  write("empty.mp4", "");
  write("letter.mp4", "Dear reader,\nthis is a letter and no video at all.\n");
  write("zeros.mp4", std::string(5000, '\0'));
  create_directory(path("folder"));
  ASSERT_EQ(mkfifo(path("pipe").c_str(), 0600), 0);
  expect_all_verbs_refuse("absent.mp4", "No such file");
  expect_all_verbs_refuse("empty.mp4", "is empty");
  expect_all_verbs_refuse("letter.mp4", "is not a video");
  expect_all_verbs_refuse("zeros.mp4", "is not a video");
  expect_all_verbs_refuse("folder", "is not an ordinary file");
  expect_all_verbs_refuse("pipe", "is not an ordinary file");
}

TEST_F(Refusal, InputsWithoutTheRightTrack) {
  provide("talk.mp4");
  provide("face.mp4");
  launch("audiotestsrc num-buffers=5 ! wavenc ! filesink location=sound.wav");
  expect_refusal({"encode", "sound.wav", "-o", "old.mp4"}, "sound.wav", "has no video");
  expect_refusal({"decode", "talk.mp4", "-o", "old.mp4"}, "talk.mp4", "has no face track");
  expect_refusal({"encode", "face.mp4", "-o", "old.mp4"}, "face.mp4", "is a face track already");
}

TEST_F(Refusal, FilesThatAreCutShort) {
  provide("face.mp4");
  provide("face.mkv");
  launch(speaker() + "! x264enc ! mp4mux faststart=true ! filesink location=indexed.mp4");
  launch(speaker() + "! jpegenc ! avimux ! filesink location=old.avi");
  figures({"decode", "face.mp4", "-o", "raw.y4m"});
  for (const std::string name : {"face.mp4", "face.mkv", "indexed.mp4", "old.avi", "raw.y4m"}) {
    const std::string whole = read(name);
    for (const std::size_t size : {std::size_t{100}, whole.size() / 2, whole.size() - 1}) {
      write("cut-" + name, whole.substr(0, size));
      expect_refusal({"info", "cut-" + name}, "cut-" + name, "is cut short");
    }
  }
  expect_all_verbs_refuse("cut-face.mkv", "is cut short");
}

TEST_F(Refusal, AFormatWhoseDemuxerMayNeverEnd) {
  // A GIF of one pixel. Whether it can be read depends on GStreamer's version.
  using std::string_literals::operator""s;
  write("dot.gif", "GIF89a\1\0\1\0\x80\0\0\0\0\0\xFF\xFF\xFF,\0\0\0\0\1\0\1\0\0\2\2D\1\0;"s);
  const Outcome outcome = snhc({"info", "dot.gif"});
  EXPECT_LE(outcome.status, 1) << outcome.err;
}

TEST_F(Refusal, ADamagedFaceTrack) {
  provide("face.mp4");
  std::string bytes = read("face.mp4");
  bytes.replace(bytes.find("FBA1") + 1000, 200, 200, '\x55');
  write("damaged.mp4", bytes);
  expect_refusal({"decode", "damaged.mp4", "-o", "old.mp4"}, "damaged.mp4", "head");
}

TEST_F(Refusal, AMissingModel) {
  provide("talk.mp4");
  provide("face.mp4");
  environment = {"SNHC_LANDMARK_MODEL=absent.data"};
  expect_refusal({"encode", "talk.mp4", "-o", "old.mp4"}, "talk.mp4", "absent.data");
  expect_refusal({"decode", "face.mp4", "-o", "old.mp4"}, "face.mp4", "absent.data");
  expect_refusal({"compare", "talk.mp4", "talk.mp4", "-o", "old.mp4"}, "talk.mp4", "absent.data");
}

TEST_F(Refusal, AnOutputThatIsAnInputUnderAnyName) {
  provide("talk.mp4");
  provide("face.mp4");
  create_symlink("talk.mp4", path("link.mp4"));
  expect_refusal({"encode", "talk.mp4", "-o", "./talk.mp4"}, "./talk.mp4", "is also an input");
  expect_refusal({"encode", "talk.mp4", "-o", "link.mp4"}, "link.mp4", "is also an input");
  expect_refusal({"compare", "talk.mp4", "face.mp4", "-o", "face.mp4"}, "face.mp4",
                 "also an input");
}

TEST_F(Refusal, OutputsThatCannotBeWritten) {
  provide("talk.mp4");
  create_directory(path("folder.mp4"));
  expect_refusal({"encode", "talk.mp4", "-o", "no/a.mp4"}, "no/a.mp4", "cannot be written");
  expect_refusal({"encode", "talk.mp4", "-o", "talk.mp4/a.mp4"}, "talk.mp4/a.mp4", "be written");
  expect_refusal({"encode", "talk.mp4", "-o", "folder.mp4"}, "folder.mp4", "not an ordinary file");
  expect_refusal({"encode", "talk.mp4", "-o", "a.webm"}, "a.webm", "one of .mp4, .mkv");
}

TEST_F(Refusal, AWriteThatFailsHalfWay) {
  provide("talk.mp4");
  const std::set<std::string> before = listing();
  const Outcome outcome =
      run({"prlimit", "--fsize=4000", SNHC_COMMAND, "encode", "talk.mp4", "-o", "old.mp4"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.err, "snhc: old.mp4: cannot be written: File too large\n");
  EXPECT_EQ(listing(), before);
}

TEST_F(Refusal, CtrlC) {
  launch(
      "videotestsrc num-buffers=5000 ! video/x-raw,format=I420,width=64,height=48 ! y4menc "
      "! filesink location=long.y4m");
  const std::set<std::string> before = listing();
  const pid_t process = spawn({SNHC_COMMAND, "encode", "long.y4m", "-o", "old.mp4"});
  while (listing() == before && read("../err").empty()) std::this_thread::yield();
  kill(process, SIGINT);
  const Outcome outcome = wait_for(process);
  EXPECT_EQ(outcome.status, 128 + SIGINT);
  EXPECT_EQ(outcome.err, "snhc: long.y4m: interrupted\n");
  EXPECT_EQ(listing(), before);
}

TEST_F(Refusal, BadUsage) {
  provide("talk.mp4");
  for (const Words& wrong : {Words{"--quant", "32"},
                             {"--quant", "fine"},
                             {"--method", "guess"},
                             {"--key-interval", "-1"},
                             {"--no-such-option"}}) {
    Words words{"encode", "talk.mp4", "-o", "old.mp4"};
    words.insert(words.end(), wrong.begin(), wrong.end());
    const Outcome outcome = snhc(words);
    EXPECT_EQ(outcome.status, 2) << outcome.err;
    EXPECT_NE(outcome.err.find(wrong[0]), std::string::npos) << outcome.err;
    EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 1) << outcome.err;
  }
}

}  // namespace
}  // namespace snhc
