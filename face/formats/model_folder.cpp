#include "face/formats/model_folder.h"

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <climits>
#include <fstream>

#include "face/formats/model_limits.h"

namespace snhc {
namespace {

namespace fs = std::filesystem;

bool is_address(const std::string& name) { return name.find("://") != std::string::npos; }

fs::path local_path(std::string name) {
  if (name.starts_with("file://")) name.erase(0, std::string_view("file://").size());
  std::ranges::replace(name, '\\', '/');
  return name;
}

/// Follows `path` from `folder` as Windows would, where the case of a letter does not matter.
fs::path ignoring_case(fs::path folder, const fs::path& path) {
  for (const fs::path& step : path) {
    std::error_code error;
    fs::path next = folder / step;
    if (!fs::exists(next, error)) {
      for (fs::directory_iterator entry(folder, error); entry != fs::directory_iterator();
           entry.increment(error)) {
        if (lower_case(entry->path().filename().string()) == lower_case(step.string()))
          next = entry->path();
      }
    }
    folder = next;
  }
  return folder;
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::uint8_t code = 0;
    const char* const here = &text[at];
    const bool is_escape = *here == '%' && at + 2 < text.size() &&
                           std::from_chars(here + 1, here + 3, code, 16).ptr == here + 3;
    plain += is_escape ? static_cast<char>(code) : *here;
    if (is_escape) at += 2;
  }
  return plain;
}

ModelFolder::ModelFolder(const std::string& model_path, const ModelAccess& access)
    : access_(access) {
  std::error_code ignored;
  folder_ = fs::weakly_canonical(fs::absolute(model_path, ignored).parent_path(), ignored);
}

Bytes ModelFolder::read_chosen(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) throw ResourceError(error.message());
  if (!fs::is_regular_file(status)) throw ResourceError("it is not a regular file");
  const std::uintmax_t size = fs::file_size(path, error);
  std::ifstream file(path, std::ios::binary);
  if (error || !file) throw ResourceError(std::generic_category().message(errno));
  check_limit(bytes_ += size, kMaxModelBytes, "bytes in its files");
  if (files_read_.insert(path).second) budget_.add_file(size);
  budget_.spend(size);
  Bytes bytes(size);
  if (!file.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(size)))
    throw ResourceError("it cannot be read to its end");
  return bytes;
}

bool ModelFolder::may_read(const fs::path& path) const {
  if (access_.leaves_folder) return true;
  std::error_code error;
  const fs::path way = fs::weakly_canonical(path, error).lexically_relative(folder_);
  return !error && !way.empty() && *way.begin() != "..";
}

fs::path ModelFolder::find(std::string name) const {
  if (name.size() > PATH_MAX || name.find('\0') != std::string::npos) return {};
  budget_.spend(WorkBudget::kStepsOfPart + name.size());
  const fs::path path = local_path(std::move(name));
  // Exporters write the paths of their own machine, and the files then travel side by side.
  for (const fs::path& way : {path, path.filename()}) {
    if (!may_read(folder_ / way)) continue;
    std::error_code error;
    fs::path real = fs::canonical(ignoring_case(folder_, way), error);
    if (!error && may_read(real)) return real;
  }
  return {};
}

Bytes ModelFolder::read(const std::string& name, const std::string& kind) {
  const fs::path path = locate(name, kind);
  return naming_errors(kind + " " + name, [&] { return read_chosen(path); });
}

fs::path ModelFolder::locate(const std::string& name, const std::string& kind) const {
  const std::string subject = kind + " " + name.c_str();  // NOLINT(*-string-cstr): up to a NUL
  check_limit(name.size(), PATH_MAX, "bytes in a file's name");
  if (fs::path path = find(name); !path.empty()) return path;
  if (is_address(name) && !name.starts_with("file://"))
    throw ResourceError(subject + " is on the network, which is never read; copy it to the model");
  if (!may_read(folder_ / local_path(name))) {
    throw ResourceError(subject +
                        " is outside the model's folder; copy it there, or allow outside files");
  }
  throw ResourceError(subject + " is missing");
}

SharedPicture ModelFolder::picture(const std::string& name) {
  const fs::path path = find(name);
  if (!access_.decode_picture || (path.empty() && !needs_materials())) return nullptr;
  SharedPicture& known = pictures_[path];
  if (!known) known = decode(read(name, "the texture"), name);
  return known;
}

bool ModelFolder::has_alpha(const SharedPicture& picture) {
  const auto [entry, is_new] = alphas_.emplace(picture, false);
  if (is_new && picture) {
    entry->second = std::any_of(picture->row(0), picture->row(picture->height()),
                                [](const Rgba& pixel) { return pixel[3] < UINT8_MAX; });
  }
  return entry->second;
}

SharedPicture ModelFolder::decode(ByteSpan bytes, const std::string& name) {
  if (!access_.decode_picture) return nullptr;
  budget_.spend(WorkBudget::kStepsOfPart + bytes.size());
  auto picture = std::make_shared<const Plane<Rgba>>(access_.decode_picture(bytes, name));
  pixels_ += static_cast<std::size_t>(picture->width()) * picture->height();
  check_limit(pixels_, kMaxModelPixels, "pixels in its textures");
  return picture;
}

}  // namespace snhc
