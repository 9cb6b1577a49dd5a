#pragma once

#include <cerrno>
#include <filesystem>
#include <string>
#include <system_error>

#include "codec/error.h"

namespace snhc {

using Path = std::filesystem::path;

/// An error whose line starts with the file that it is about.
class FileError : public Error {
 public:
  FileError(const Path& file, const std::string& cause) : Error(file.string() + ": " + cause) {}
};

/// Why the last system call failed.
inline std::string system_cause() { return std::generic_category().message(errno); }

}  // namespace snhc
