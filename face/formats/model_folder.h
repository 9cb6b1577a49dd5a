#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "face/formats/model_limits.h"
#include "face/model_reader.h"

namespace snhc {

using SharedPicture = std::shared_ptr<const Plane<Rgba>>;

std::string lower_case(std::string_view text);
/// Turns %20 into a space, and so on.
std::string percent_decoded(std::string_view text);

/// The only way from a model to other files. It keeps to the model's folder and to the limits.
class ModelFolder {
 public:
  /// `access` must outlive the folder.
  ModelFolder(const std::string& model_path, const ModelAccess& access);

  /// A regular file that the user has named, wherever it is.
  Bytes read_chosen(const std::filesystem::path& path);
  /// A file that the model names. `kind` starts the messages, as in "the buffer".
  Bytes read(const std::string& name, const std::string& kind);
  /// Where that file is. Throws as read() does.
  [[nodiscard]] std::filesystem::path locate(const std::string& name,
                                             const std::string& kind) const;
  [[nodiscard]] bool has(const std::string& name) const { return !find(name).empty(); }

  /// Null if only the shape is wanted, or the file is missing and the user has given a texture.
  SharedPicture picture(const std::string& name);
  SharedPicture decode(ByteSpan bytes, const std::string& name);
  /// False if the model can do without the files of its materials.
  [[nodiscard]] bool needs_materials() const {
    return access_.decode_picture && access_.texture.empty();
  }

  /// Whether a picture of this folder's has any; it is looked through only once.
  bool has_alpha(const SharedPicture& picture);

  [[nodiscard]] WorkBudget& budget() const { return budget_; }

 private:
  /// Empty if there is no such file that may be read.
  [[nodiscard]] std::filesystem::path find(std::string name) const;
  [[nodiscard]] bool may_read(const std::filesystem::path& path) const;

  std::filesystem::path folder_;
  const ModelAccess& access_;
  std::map<std::filesystem::path, SharedPicture> pictures_;
  std::map<SharedPicture, bool> alphas_;
  std::set<std::filesystem::path> files_read_;
  mutable WorkBudget budget_;
  std::size_t bytes_ = 0;
  std::size_t pixels_ = 0;
};

}  // namespace snhc
