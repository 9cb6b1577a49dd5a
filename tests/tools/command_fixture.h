#pragma once

#include <gtest/gtest.h>
#include <sys/types.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <vector>

namespace snhc {

using Words = std::vector<std::string>;

struct Outcome {
  int status = 0;  ///< as a shell gives it: 128 and the number, for a signal
  std::string out;
  std::string err;
};

/// Runs the real command, in an empty folder of the test's own and with no GST_PLUGIN_PATH.
class Command : public testing::Test {
 protected:
  /// The start of a pipeline that gives 20 frames of a real speaker, 240x180 at 30 a second.
  static std::string speaker();

  void SetUp() override;
  void TearDown() override;

  pid_t spawn(const Words& words);
  /// A process that takes minutes is killed, and so fails its test.
  Outcome wait_for(pid_t process);
  Outcome run(const Words& words) { return wait_for(spawn(words)); }
  Outcome snhc(Words words);
  /// What `snhc ... --json` prints. Throws if it fails.
  nlohmann::json figures(Words words);
  nlohmann::json tracks(const std::string& file) { return figures({"info", file})["tracks"]; }
  /// Runs a pipeline of stock elements. Throws if it fails.
  void launch(const std::string& description);

  /// Copies a file into the folder, making it first if no earlier test has: talk.mp4 is the speaker
  /// with AAC, and face.mp4 and face.mkv are what `snhc encode` makes of that.
  void provide(const std::string& name);

  [[nodiscard]] std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  [[nodiscard]] std::string read(const std::string& name) const;
  void write(const std::string& name, const std::string& bytes) const;
  [[nodiscard]] std::set<std::string> listing() const;

  /// The command must fail with one line that starts with `file` and holds `cause`, and must add
  /// no file to the folder.
  void expect_refusal(const Words& words, const std::string& file, const std::string& cause);

  /// NAME=VALUE settings for the processes that follow.
  Words environment;

 private:
  std::filesystem::path scratch_;
  std::filesystem::path folder_;
};

}  // namespace snhc
