#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "codec/bytes.h"

namespace snhc {

struct PlyType {
  std::size_t size = 0;  ///< bytes; 0 for no type
  bool is_signed = false;
  bool is_real = false;
};

struct PlyProperty {
  std::string name;
  PlyType type;
  PlyType length_type;  ///< only a list has one
};

struct PlyElement {
  std::string name;
  std::size_t count = 0;
  std::vector<PlyProperty> properties;

  /// The first property with one of these names, or -1.
  [[nodiscard]] int find(std::initializer_list<std::string_view> names) const;
};

/// The numbers of each property of one item. They may be NaN.
using PlyRow = std::vector<std::vector<double>>;

/// The header of a PLY file, and then its items in order. Faults are DataErrors.
class PlyFile {
 public:
  /// `bytes` must outlive it.
  explicit PlyFile(ByteSpan bytes);
  PlyFile(const PlyFile&) = delete;
  PlyFile& operator=(const PlyFile&) = delete;

  [[nodiscard]] const std::vector<PlyElement>& elements() const { return elements_; }
  [[nodiscard]] const std::vector<std::string>& textures() const { return textures_; }

  void read(const PlyElement& element, PlyRow& row);
  /// Throws if a text file has more numbers than its header says.
  void finish();

 private:
  void read_header_line(const std::string& keyword, std::string_view rest);
  double next(const PlyType& type);

  std::string store_;
  std::string_view rest_;
  std::string format_;
  bool is_text_ = false;
  bool is_big_endian_ = false;
  std::vector<PlyElement> elements_;
  std::vector<std::string> textures_;
};

}  // namespace snhc
