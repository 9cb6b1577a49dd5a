#pragma once

#include <cstdint>
#include <list>
#include <span>
#include <vector>

#include "tools/cli/file_error.h"

namespace snhc {

/// A file that appears whole or not at all. It is written as a hidden draft in the same folder.
class OutputFile {
 public:
  /// Throws FileError if `path` cannot be written, or is one of `inputs` under any name.
  OutputFile(Path path, const std::vector<Path>& inputs);
  /// Removes a draft that was not committed.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// As the user gave it, for messages.
  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const Path& draft() const { return draft_; }

  /// Makes these bytes the draft. Throws FileError.
  void write(std::span<const std::uint8_t> bytes) const;
  /// Puts the draft in the place of any file that was there.
  void commit();
  /// Commits files that belong together. A full disk or Ctrl-C then replaces none of them.
  static void commit_all(std::list<OutputFile>& files);

 private:
  void sync() const;
  void replace_target();
  [[noreturn]] void fail() const;

  Path path_;
  Path target_;  ///< with links followed
  Path draft_;
  int descriptor_ = -1;
};

/// In lower case, with its dot.
std::string extension_of(const Path& path);

}  // namespace snhc
