#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace snhc {

/// A value in a JSON document, or the lack of one. A value of the wrong type, or a missing one
/// that has no fallback, throws a DataError that gives its place, as in "nodes[2].mesh".
class JsonField {
 public:
  explicit JsonField(std::string_view text);

  explicit operator bool() const { return value_ != nullptr; }
  [[nodiscard]] JsonField operator[](std::string_view key) const;
  /// The same for free-form data: what is no object has no members.
  [[nodiscard]] JsonField find(std::string_view key) const;
  /// The entry of this list that `index` gives the number of.
  [[nodiscard]] JsonField at(const JsonField& index) const { return item(index.index(size())); }
  [[nodiscard]] JsonField item(std::size_t index) const;
  /// A missing list is empty.
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::vector<JsonField> items() const;

  [[nodiscard]] std::size_t whole() const;
  [[nodiscard]] std::size_t whole(std::size_t fallback) const { return *this ? whole() : fallback; }
  /// A whole number below `count`.
  [[nodiscard]] int index(std::size_t count) const;
  [[nodiscard]] float number() const;
  [[nodiscard]] float number(float fallback) const { return *this ? number() : fallback; }
  /// Fills `values` from a list of as many numbers, and leaves them if it is missing.
  void numbers(std::span<float> values) const;
  /// Empty, and false, if missing.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool flag() const;

  [[noreturn]] void fail(const std::string& fault) const;

 private:
  JsonField(const JsonField& parent, const nlohmann::json* value, std::string place);

  std::shared_ptr<const nlohmann::json> document_;
  const nlohmann::json* value_;
  std::string place_;
};

}  // namespace snhc
