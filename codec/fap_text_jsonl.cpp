// The JSON Lines form: a flat object for each frame.

#include <nlohmann/json.hpp>
#include <set>

#include "codec/fap_text_syntax.h"
#include "codec/fap_text_writer.h"

namespace snhc {
namespace {

using Json = nlohmann::json;

Json parse_object(const TextLine& line) {
  std::set<std::string> keys;
  const auto check = [&](int depth, Json::parse_event_t event, const Json& item) {
    if (depth > 1) line.fail("a frame's object may hold no arrays or objects");
    if (event == Json::parse_event_t::key && !keys.insert(item.get<std::string>()).second) {
      line.fail("has the key " + quoted_text(item.get<std::string>()) + " twice");
    }
    return true;
  };
  if (trimmed(line.text).starts_with('{')) {
    Json object = Json::parse(line.text, check, false);
    if (object.is_object()) return object;
  }
  line.fail("is not one whole JSON object; JSON has no comments, NaN or trailing commas");
}

double number_of(const TextLine& line, const std::string& key, const Json& value) {
  if (value.is_string()) return read_number(line, trimmed(value.get_ref<const std::string&>()));
  if (!value.is_number()) line.fail("the value of " + quoted_text(key) + " is not a number");
  return value.get<double>();
}

class JsonlSyntax final : public FapTextSyntax {
 public:
  std::optional<FapRecord> read(const TextLine& line) override {
    FapRecord record{{line.number, {}}};
    bool has_time = false;
    const Json object = parse_object(line);
    for (const auto& [key, value] : object.items()) {
      if (is_field_name(key, "time")) {
        record.position = number_of(line, key, value);
        has_time = true;
        continue;
      }
      if (key.starts_with(kUnitPrefix)) continue;
      const FapField* field = find_fap_field(key);
      if (field == nullptr) line.fail("the key " + quoted_text(key) + " names no FAP");
      if (value == kReleasedWord) {
        record.faps.released.set(field->number);
      } else if (!value.is_null()) {
        record.set(*field, number_of(line, key, value));
      }
    }
    if (!has_time) line.fail("has no \"time\"");
    return record;
  }
};

}  // namespace

std::unique_ptr<FapTextSyntax> make_jsonl_syntax() { return std::make_unique<JsonlSyntax>(); }

}  // namespace snhc
