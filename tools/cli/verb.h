#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace snhc {

struct Option {
  /// As in "INPUT", "--keep-video" or "-o,--output".
  std::string names;
  std::string help;
  /// What the value is called in the help. Empty for a switch, and for a positional argument.
  std::string value_name = {};
  bool required = false;
  /// Whether it takes any number of values, which values_of() gives.
  bool repeats = false;
};

/// The options that were given, under their last name. A switch has an empty value.
using Arguments = std::map<std::string, std::string>;

/// A repeating option's values are stored with a NUL after each, which no argument can hold.
inline std::vector<std::string> values_of(const std::string& stored) {
  std::vector<std::string> values;
  for (std::size_t at = 0; at < stored.size(); at += values.back().size() + 1) {
    values.emplace_back(&stored[at]);
  }
  return values;
}

using Json = nlohmann::ordered_json;

/// What a verb prints when it has succeeded: the figures with --json, or else the text.
struct Report {
  std::string text;
  Json figures;
};

/// Every verb also has INPUT as its first argument, --json and --help.
struct Verb {
  std::string name;
  std::string summary;
  std::string input_help;
  std::vector<Option> options;
  /// An exception that is no FileError is taken to be about INPUT.
  Report (*run)(const Arguments&);
};

// Each is defined by one file in verbs/ and listed in main.cpp.
Verb encode_verb();
Verb decode_verb();
Verb overlay_verb();
Verb convert_verb();
Verb info_verb();
Verb search_verb();
Verb compare_verb();
Verb deform_verb();
Verb tables_verb();
Verb adapt_verb();
Verb meet_verb();
Verb say_verb();

}  // namespace snhc
