#include "tests/tools/command_fixture.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <fstream>
#include <iterator>
#include <map>
#include <sstream>
#include <thread>

namespace snhc {
namespace {

constexpr const char* kClip = "/usr/share/forensics-samples/original-files/movie2/movie-hello.mp4";

void require_success(const Outcome& outcome) {
  if (outcome.status != 0) throw std::runtime_error("a step failed: " + outcome.err);
}

}  // namespace

std::string Command::speaker() {
  return std::string("filesrc location=") + kClip +
         " ! qtdemux ! h264parse ! avdec_h264 ! identity eos-after=20"
         " ! videocrop left=120 top=90 right=920 bottom=450 ! videoconvert ";
}

void Command::SetUp() {
  if (!std::filesystem::exists(kClip)) GTEST_SKIP() << "forensics-samples-files is not installed";
  std::string name = std::filesystem::temp_directory_path() / "snhc-test-XXXXXX";
  ASSERT_NE(mkdtemp(name.data()), nullptr);
  scratch_ = name;
  folder_ = scratch_ / "work";
  create_directory(folder_);
}

void Command::TearDown() {
  if (!scratch_.empty()) remove_all(scratch_);
}

pid_t Command::spawn(const Words& words) {
  Words line{"env", "--default-signal", "--unset=GST_PLUGIN_PATH", "--unset=GST_DEBUG", "LC_ALL=C"};
  line.insert(line.end(), environment.begin(), environment.end());
  line.insert(line.end(), words.begin(), words.end());
  std::vector<char*> argv;
  for (std::string& word : line) argv.push_back(word.data());
  argv.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
  constexpr int kFlags = O_WRONLY | O_CREAT | O_TRUNC;
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "../out", kFlags, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "../err", kFlags, 0600);
  pid_t process = 0;
  const int error = posix_spawnp(&process, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), "env");
  return process;
}

Outcome Command::wait_for(pid_t process) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  int status = 0;
  while (waitpid(process, &status, WNOHANG) == 0) {
    if (std::chrono::steady_clock::now() > deadline) kill(process, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read("../out"),
          read("../err")};
}

Outcome Command::snhc(Words words) {
  words.insert(words.begin(), SNHC_COMMAND);
  return run(words);
}

nlohmann::json Command::figures(Words words) {
  words.emplace_back("--json");
  const Outcome outcome = snhc(words);
  require_success(outcome);
  EXPECT_EQ(outcome.err, "");
  return nlohmann::json::parse(outcome.out);
}

void Command::launch(const std::string& description) {
  Words words{"gst-launch-1.0", "--quiet"};
  std::istringstream text(description);
  words.insert(words.end(), std::istream_iterator<std::string>(text), {});
  require_success(run(words));
}

void Command::provide(const std::string& name) {
  static std::map<std::string, std::string> made;
  if (made.contains(name)) {
    write(name, made[name]);
    return;
  }
  if (name == "talk.mp4") {
    launch(speaker() +
           "! x264enc speed-preset=ultrafast ! mp4mux name=mux ! filesink location=talk.mp4 "
           "audiotestsrc num-buffers=30 ! audioconvert ! avenc_aac ! mux.");
  } else {
    provide("talk.mp4");
    figures({"encode", "talk.mp4", "-o", name});
  }
  made[name] = read(name);
}

std::string Command::read(const std::string& name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(path(name), std::ios::binary).rdbuf();
  return bytes.str();
}

void Command::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
}

std::set<std::string> Command::listing() const {
  std::set<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
    names.insert(entry.path().filename());
  }
  return names;
}

void Command::expect_refusal(const Words& words, const std::string& file,
                             const std::string& cause) {
  const std::set<std::string> before = listing();
  const Outcome outcome = snhc(words);
  SCOPED_TRACE(testing::PrintToString(words) + " said " + outcome.err);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out, "");
  EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 1);
  EXPECT_TRUE(outcome.err.starts_with("snhc: " + file + ": "));
  EXPECT_NE(outcome.err.find(cause), std::string::npos);
  EXPECT_EQ(listing(), before);
}

}  // namespace snhc
