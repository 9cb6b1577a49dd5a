#include "face/formats/json_field.h"

#include <cmath>
#include <nlohmann/json.hpp>

#include "face/formats/model_limits.h"

namespace snhc {

using Json = nlohmann::json;

namespace {

/// The parser has no limit, and takes about a hundred bytes for each level that one byte opens.
void check_json_depth(std::string_view text) {
  std::size_t depth = 0;
  bool is_in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"') {
      is_in_string = !is_in_string;
    } else if (is_in_string) {
      at += letter == '\\' ? 1 : 0;
    } else if (letter == '[' || letter == '{') {
      check_limit(++depth, kMaxModelNesting, "levels in its JSON");
    } else if ((letter == ']' || letter == '}') && depth > 0) {
      --depth;
    }
  }
}

}  // namespace

JsonField::JsonField(std::string_view text) {
  check_json_depth(text);
  try {
    document_ = std::make_shared<const Json>(Json::parse(text));
  } catch (const Json::exception& error) {
    constexpr std::size_t kLongestCause = 160;
    const std::string cause = error.what();
    throw DataError("its JSON is damaged or cut short: " +
                    cause.substr(cause.find(' ') + 1, kLongestCause));
  }
  value_ = document_.get();
}

JsonField::JsonField(const JsonField& parent, const Json* value, std::string place)
    : document_(parent.document_), value_(value), place_(std::move(place)) {}

JsonField JsonField::operator[](std::string_view key) const {
  if (*this && !value_->is_object()) fail("is not an object");
  return find(key);
}

JsonField JsonField::find(std::string_view key) const {
  const std::string name(key);
  const bool has = *this && value_->contains(name) && !value_->at(name).is_null();
  return {*this, has ? &value_->at(name) : nullptr, place_.empty() ? name : place_ + "." + name};
}

JsonField JsonField::item(std::size_t index) const {
  return {*this, index < size() ? &value_->at(index) : nullptr,
          place_ + "[" + std::to_string(index) + "]"};
}

std::size_t JsonField::size() const {
  if (*this && !value_->is_array()) fail("is not a list");
  return *this ? value_->size() : 0;
}

std::vector<JsonField> JsonField::items() const {
  check_limit(size(), kMaxModelNodes, "entries in a list");
  std::vector<JsonField> all;
  for (std::size_t index = 0; index < size(); ++index) all.push_back(item(index));
  return all;
}

std::size_t JsonField::whole() const {
  if (!*this) fail("is missing");
  const double value = value_->is_number() ? value_->get<double>() : -1;
  if (value < 0 || value > UINT32_MAX || value != std::floor(value))
    fail("is not a whole number from 0 to " + std::to_string(UINT32_MAX));
  return static_cast<std::size_t>(value);
}

int JsonField::index(std::size_t count) const {
  if (whole() >= count)
    fail("is out of range: " + std::to_string(whole()) + " is not below " + std::to_string(count));
  return static_cast<int>(whole());
}

float JsonField::number() const {
  if (!*this) fail("is missing");
  if (!value_->is_number() || std::abs(value_->get<double>()) > std::numeric_limits<float>::max())
    fail("is not a finite number");
  return value_->get<float>();
}

void JsonField::numbers(std::span<float> values) const {
  if (!*this) return;
  if (size() != values.size()) fail("must have " + std::to_string(values.size()) + " numbers");
  for (std::size_t index = 0; index < values.size(); ++index) values[index] = item(index).number();
}

std::string JsonField::text() const {
  if (*this && !value_->is_string()) fail("is not a string");
  return *this ? value_->get<std::string>() : "";
}

bool JsonField::flag() const {
  if (*this && !value_->is_boolean()) fail("is neither true nor false");
  return *this && value_->get<bool>();
}

void JsonField::fail(const std::string& fault) const {
  throw DataError((place_.empty() ? "its JSON" : place_) + " " + fault);
}

}  // namespace snhc
