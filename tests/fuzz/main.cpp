// One libFuzzer program for all targets:
//
//   snhc-fuzz --list
//   snhc-fuzz --target=NAME [--seeds=FOLDER] [--timed] [libFuzzer's options and folders]
//
// With --seeds it first checks that each seed-* file there is still accepted, since a seed that is
// refused at its first byte tests nothing. With --timed an input may take only so much CPU time;
// libFuzzer's own timeout counts the time that a busy machine gives to others.
#include <sys/time.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <optional>
#include <span>
#include <string_view>

#include "codec/text_file.h"
#include "face/model_file.h"
#include "tests/fuzz/targets.h"

namespace snhc::fuzz {
namespace {

struct Target {
  std::string_view name;
  void (*run)(ByteSpan);
  bool needs_model = false;
};

constexpr auto kTargets = std::to_array<Target>({
    {"face", fuzz_face},
    {"iso-face", fuzz_iso_face},
    {"mesh", fuzz_mesh},
    {"iso-mesh", fuzz_iso_mesh},
    {"head", fuzz_head, true},
    {"retouch", fuzz_retouch},
    {"fap-text", fuzz_fap_text},
    {"fit", fuzz_fit},
    {"fdp", fuzz_model_files},
    {"vrml", fuzz_model_files},
    {"pho", fuzz_pho},
    {"bookmarks", fuzz_bookmarks},
    {"landmark-model", fuzz_landmark_model},
    {"models", fuzz_model_files, true},
    {"others", fuzz_others},
});
constexpr int kSkipped = 77;
constexpr int kMostCpuSeconds = 10;

const Target* chosen_target = nullptr;
bool is_timed = false;

/// Aborts after so much CPU time. 0 is never.
void set_cpu_alarm(int seconds) {
  static_cast<void>(std::signal(SIGVTALRM, [](int) { std::abort(); }));
  const itimerval alarm{{}, {seconds, 0}};
  setitimer(ITIMER_VIRTUAL, &alarm, nullptr);
}

void run_input(ByteSpan input) {
  if (is_timed) set_cpu_alarm(kMostCpuSeconds);
  attempt([&] { chosen_target->run(input); });
  if (is_timed) set_cpu_alarm(0);
}

bool accepts_seeds(const std::filesystem::path& folder) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (!entry.path().filename().string().starts_with("seed-")) continue;
    ++count;
    const Bytes seed = read_text_file(entry.path(), "seed", 1);
    if (attempt([&] { chosen_target->run(seed); }) && latest_refusal.empty()) continue;
    std::cerr << entry.path().string() << " is refused: " << latest_refusal << '\n';
    return false;
  }
  return count > 0;
}

/// The status to exit with, or nothing to go on to libFuzzer.
std::optional<int> start(std::span<char*> arguments) {
  std::string_view seeds;
  for (const std::string_view argument : arguments) {
    const std::string_view value = argument.substr(argument.find('=') + 1);
    if (argument.starts_with("--seeds=")) seeds = value;
    if (argument == "--timed") is_timed = true;
    for (const Target& target : kTargets) {
      if (argument == "--list") std::cout << target.name << '\n';
      if (argument.starts_with("--target=") && value == target.name) chosen_target = &target;
    }
    if (argument == "--list") return 0;
  }
  if (chosen_target == nullptr) {
    std::cerr << "snhc-fuzz: give --target=NAME, with a name from --list\n";
    return 2;
  }
  if (chosen_target->needs_model && !std::filesystem::exists(model_path())) {
    std::cout << "needs the landmark model\n";
    return kSkipped;
  }
  if (!seeds.empty() && !accepts_seeds(seeds)) return 1;
  return {};
}

}  // namespace
}  // namespace snhc::fuzz

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter): libFuzzer's own
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  const auto status = snhc::fuzz::start({*arguments, static_cast<std::size_t>(*count)});
  if (status) std::exit(*status);  // NOLINT(concurrency-mt-unsafe): there is one thread
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  snhc::fuzz::run_input({data, size});
  return 0;
}
// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
