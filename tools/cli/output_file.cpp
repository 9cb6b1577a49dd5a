#include "tools/cli/output_file.h"

#include <fcntl.h>
#include <glib.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <fstream>
#include <utility>

#include "tools/cli/interrupt.h"

namespace snhc {

OutputFile::OutputFile(Path path, const std::vector<Path>& inputs)
    : path_(std::move(path)), target_(path_) {
  struct stat old {};
  const bool exists = stat(path_.c_str(), &old) == 0;
  if (exists) {
    for (const Path& input : inputs) {
      std::error_code absent;
      if (equivalent(input, path_, absent)) throw FileError(path_, "is also an input");
    }
    if (!S_ISREG(old.st_mode)) throw FileError(path_, "is not an ordinary file");
    if (access(path_.c_str(), W_OK) != 0) fail();
    target_ = canonical(path_);
  } else if (errno != ENOENT) {
    fail();
  }
  std::string name = target_.parent_path() / ".snhc-XXXXXX";
  descriptor_ = g_mkstemp_full(name.data(), O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail();
  draft_ = name;
  // Some file systems have no permissions, which is no reason to stop.
  if (exists) fchmod(descriptor_, old.st_mode & 0777);
}

OutputFile::~OutputFile() {
  close(descriptor_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

void OutputFile::write(std::span<const std::uint8_t> bytes) const {
  std::ofstream file(draft_, std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  file.close();
  if (!file) fail();
}

void OutputFile::commit() {
  sync();
  throw_if_interrupted();
  replace_target();
}

void OutputFile::commit_all(std::list<OutputFile>& files) {
  for (const OutputFile& file : files) file.sync();
  throw_if_interrupted();
  for (OutputFile& file : files) file.replace_target();
}

/// Some file systems tell only now that the disk is full.
void OutputFile::sync() const {
  if (fsync(descriptor_) != 0) fail();
}

void OutputFile::replace_target() {
  if (std::rename(draft_.c_str(), target_.c_str()) != 0) fail();
  draft_.clear();
}

void OutputFile::fail() const { throw FileError(path_, "cannot be written: " + system_cause()); }

std::string extension_of(const Path& path) {
  std::string extension = path.extension();
  for (char& letter : extension) letter = g_ascii_tolower(letter);
  return extension;
}

}  // namespace snhc
