#include "face/unit_text.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "codec/error.h"
#include "codec/fap_estimation.h"
#include "codec/text_file.h"
#include "codec/text_lines.h"
#include "face/feature_points.h"
#include "face/formats/model_folder.h"
#include "face/stock_units.h"

namespace snhc {
namespace {

constexpr std::size_t kLargestFileMib = 1;
constexpr std::size_t kLongestName = 40;
constexpr int kFarthestShift = 4096;
constexpr int kLargestAngle = 157080;  // a right angle
constexpr int kLargestBound = 100;

using Words = std::span<const std::string_view>;

float read_within(const TextLine& line, std::string_view word, int limit) {
  const double value = read_number(line, word);
  if (std::abs(value) > limit) {
    line.fail(quoted_text(word) + " is outside -" + std::to_string(limit) + " to " +
              std::to_string(limit));
  }
  return static_cast<float>(value);
}

int read_whole(const TextLine& line, std::string_view word, int limit) {
  const float value = read_within(line, word, limit);
  if (value != std::round(value)) line.fail(quoted_text(word) + " is not a whole number");
  return static_cast<int>(value);
}

UnitShift read_shift(const TextLine& line, Words words) {
  return {read_within(line, words[0], kFarthestShift), read_within(line, words[1], kFarthestShift),
          read_within(line, words[2], kFarthestShift)};
}

class UnitReader {
 public:
  void read(const TextLine& line) {
    const std::vector<std::string_view> words =
        split_words(std::string_view(line.text).substr(0, line.text.find('#')));
    if (words.empty()) return;
    const std::string keyword = lower_case(words[0]);
    const Words rest = Words(words).subspan(1);
    if (keyword == "unit") return start_unit(line, rest);
    if (keyword == "include") return include(line, rest);
    if (keyword != "fap" && keyword != "point" && keyword != "control")
      line.fail(quoted_text(words[0]) + " is not unit, fap, point, control or include");
    if (!unit_line_) line.fail("a " + keyword + " line needs a unit line above it");
    if (keyword == "fap") return read_faps(line, rest);
    if (keyword == "point") return read_point(line, rest);
    read_control(line, rest);
  }

  UnitSet finish() {
    end_unit();
    if (units_.empty()) throw DataError("the file has no units");
    return std::move(units_);
  }

 private:
  void add(const TextLine& line, DeformationUnit unit) {
    if (std::ranges::count(units_, unit.name, &DeformationUnit::name) > 0)
      line.fail("there are two units named " + quoted_text(unit.name));
    if (units_.size() == kMaxUnits)
      line.fail("there may be at most " + std::to_string(kMaxUnits) + " units");
    units_.push_back(std::move(unit));
  }

  void include(const TextLine& line, Words words) {
    end_unit();
    const std::optional<UnitSet> stock =
        words.size() == 1 ? stock_units(lower_case(words[0])) : std::nullopt;
    if (!stock) line.fail("include takes one of " + std::string(kStockUnitNames));
    for (const DeformationUnit& unit : *stock) add(line, unit);
  }

  void start_unit(const TextLine& line, Words words) {
    end_unit();
    if (words.size() != 1 && words.size() != 3) line.fail("write unit NAME, or unit NAME MIN MAX");
    if (!is_unit_name(words[0])) {
      line.fail("the name " + quoted_text(words[0]) + " may have at most " +
                std::to_string(kLongestName) + " of A-Z, a-z, 0-9, _ and -");
    }
    DeformationUnit unit{std::string(words[0])};
    if (words.size() == 3) {
      unit.least = read_within(line, words[1], kLargestBound);
      unit.most = read_within(line, words[2], kLargestBound);
      if (unit.least >= unit.most) line.fail("the least intensity must be below the greatest");
    }
    add(line, std::move(unit));
    unit_line_ = line;
  }

  void read_faps(const TextLine& line, Words words) {
    if (words.empty() || words.size() % 2 != 0) line.fail("write fap NAME VALUE [NAME VALUE]...");
    for (std::size_t at = 0; at < words.size(); at += 2) {
      const int number = parse_number(words[at]) ? read_whole(line, words[at], kFapCount)
                                                 : find_fap(lower_case(words[at]));
      if (number < kFirstLowLevelFap) line.fail(quoted_text(words[at]) + " names no low-level FAP");
      const FapSpec& spec = fap_spec(number);
      if (spec.group == fap_spec(fap("head_yaw")).group)
        line.fail(std::string(spec.name) + " turns the whole head, which no unit may do");
      if (faps_.sent[number]) line.fail("the unit has " + std::string(spec.name) + " twice");
      faps_.set(number, read_whole(line, words[at + 1],
                                   spec.unit == Fapu::au ? kLargestAngle : kFarthestShift));
    }
  }

  void read_point(const TextLine& line, Words words) {
    if (words.size() != 4) line.fail("write point NAME LEFT UP FORWARD");
    const int index = find_feature(words[0]);
    if (index < 0) line.fail(quoted_text(words[0]) + " names no feature point");
    const FeaturePointSpec& spec = kFeaturePoints[index];
    if (spec.landmark == kNoLandmark || spec.point.group == feature("hairline_middle").group)
      line.fail(std::string(spec.name) + " is not on the skin that the volumes move");
    std::vector<DeformationUnit::Point>& points = units_.back().points;
    if (std::ranges::count(points, spec.point, &DeformationUnit::Point::point) > 0)
      line.fail("the unit has " + std::string(spec.name) + " twice");
    points.push_back({spec.point, read_shift(line, words.subspan(1))});
  }

  void read_control(const TextLine& line, Words words) {
    if (words.size() != 5) line.fail("write control ROW COLUMN LEFT UP FORWARD");
    const int row = read_whole(line, words[0], kFarthestShift);
    const int column = read_whole(line, words[1], kFarthestShift);
    if (!is_movable(row, column)) line.fail("rows 1 to 19 and columns -5 to 5 can be moved");
    const int index = control_index(row, column);
    std::vector<DeformationUnit::Control>& controls = units_.back().controls;
    if (std::ranges::count(controls, index, &DeformationUnit::Control::index) > 0) {
      line.fail(
          "the unit moves this control point twice (rows 4 and 5 are one row beside the eyes, "
          "and 13 and 14 beside the mouth)");
    }
    controls.push_back({index, read_shift(line, words.subspan(2))});
  }

  void end_unit() {
    if (!unit_line_) return;
    DeformationUnit& unit = units_.back();
    estimate_unsent(faps_);
    // A lip whose middle stays still bends towards a corner that moves.
    for (const int middle : {fap("lower_t_midlip"), fap("raise_b_midlip")})
      faps_.set(middle, faps_.values[middle]);
    estimate_unsent(faps_);
    unit.faps = faps_.values;
    const auto is_still = [](const auto& item) { return item.shift == UnitShift{}; };
    if (unit.faps == FapValues{} && std::ranges::all_of(unit.points, is_still) &&
        std::ranges::all_of(unit.controls, is_still)) {
      unit_line_->fail("the unit " + quoted_text(unit.name) + " moves nothing");
    }
    faps_ = {};
    unit_line_.reset();
  }

  UnitSet units_;
  std::optional<TextLine> unit_line_;  ///< of the unit that is being read
  FapFrame faps_;
};

}  // namespace

bool is_unit_name(std::string_view word) {
  return !word.empty() && word.size() <= kLongestName &&
         lower_case(word).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") ==
             std::string::npos;
}

int find_feature(std::string_view word) {
  const std::string name = lower_case(word);
  for (int index = 0; index < kFeaturePointCount; ++index) {
    const FeaturePointSpec& spec = kFeaturePoints[index];
    if (name == spec.name ||
        name == std::to_string(spec.point.group) + "." + std::to_string(spec.point.index)) {
      return index;
    }
  }
  return -1;
}

UnitSet parse_units(ByteSpan text) {
  UnitReader reader;
  for (const TextLine& line : text_lines(text)) reader.read(line);
  return reader.finish();
}

UnitSet read_units_file(const std::string& path) {
  return parse_units(read_text_file(path, "units", kLargestFileMib));
}

UnitSet load_units(const std::string& name_or_path) {
  if (std::optional<UnitSet> stock = stock_units(name_or_path)) return std::move(*stock);
  try {
    return read_units_file(name_or_path);
  } catch (const DataError& error) {
    throw DataError(name_or_path + ": " + error.what());
  }
}

}  // namespace snhc
