#include "tools/cli/culprit.h"

#include <array>

namespace snhc {
namespace {

constexpr std::array kFileOptions{"--model",      "--track-model",  "--model-texture", "--texture",
                                  "--picture",    "--mask",         "--fit",           "--units",
                                  "--word-times", "--phoneme-times"};

std::vector<std::string> option_files(const Arguments& arguments) {
  std::vector<std::string> files;
  for (const char* option : kFileOptions) {
    const auto given = arguments.find(option);
    if (given == arguments.end()) continue;
    if (!given->second.ends_with('\0')) {
      files.push_back(given->second);
      continue;
    }
    for (const std::string& seated : values_of(given->second)) {  // SEAT=FILE
      files.push_back(seated.substr(seated.find('=') + 1));
    }
  }
  return files;
}

}  // namespace

std::string blaming_option_file(const std::string& line, const Arguments& arguments) {
  for (const std::string& file : option_files(arguments)) {
    for (const std::string& naming : {": " + file + ": ", ": the picture " + file + " "}) {
      const std::size_t at = line.find(naming);
      if (at != std::string::npos) return file + ": " + line.substr(at + naming.size());
    }
  }
  return line;
}

}  // namespace snhc
