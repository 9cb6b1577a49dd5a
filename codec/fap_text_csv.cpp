// The CSV form: a row of column names, then a row for each frame.

#include <algorithm>

#include "codec/error.h"
#include "codec/fap_text_syntax.h"
#include "codec/fap_text_writer.h"

namespace snhc {
namespace {

using Cells = std::vector<std::string>;

constexpr std::string_view kSeparators = ",;\t|";
constexpr int kMaxTitleLines = 20;

/// Nothing if a quote stays open. No name or number holds a quote, so quotes are only dropped.
std::optional<Cells> split_cells(std::string_view text, char separator) {
  Cells cells(1);
  bool in_quotes = false;
  for (const char letter : text) {
    if (letter == '"') {
      in_quotes = !in_quotes;
    } else if (letter == separator && !in_quotes) {
      cells.emplace_back();
    } else {
      cells.back() += letter;
    }
  }
  if (in_quotes) return std::nullopt;
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  return cells;
}

bool is_time_name(std::string_view name) { return is_field_name(name, "time"); }

/// Where semicolons part the cells, 1.250 is how a spreadsheet shows 1250.
bool may_group_by_point(std::string cell) {
  if (cell.find('.') == std::string::npos || !parse_number(cell)) return false;
  std::ranges::replace(cell, '.', ',');
  return !parse_number(cell);
}

class CsvSyntax final : public FapTextSyntax {
 public:
  std::optional<FapRecord> read(const TextLine& line) override {
    if (names_.empty()) {
      look_for_names(line);
      return std::nullopt;
    }
    const std::optional<Cells> cells = split_cells(line.text, separator_);
    if (!cells) line.fail("a quote is not closed");
    if (std::ranges::all_of(*cells, &std::string::empty) || *cells == names_) return std::nullopt;
    return read_row(line, *cells);
  }

  void finish() const override {
    if (names_.empty()) fail_without_names();
  }

  [[nodiscard]] FapTextHeader header() const override { return header_; }

 private:
  [[noreturn]] static void fail_without_names() {
    throw DataError("line 1: the file does not start with column names that include \"time\"");
  }

  /// Whatever stands above the names, such as a title or Excel's "sep=;", is passed over.
  void look_for_names(const TextLine& line) {
    for (const char separator : kSeparators) {
      const std::optional<Cells> cells = split_cells(line.text, separator);
      if (cells && std::ranges::any_of(*cells, is_time_name)) {
        separator_ = separator;
        return read_names(line, *cells);
      }
    }
    if (++title_lines_ > kMaxTitleLines) fail_without_names();
  }

  void read_names(const TextLine& line, const Cells& names) {
    time_column_ = std::ranges::find_if(names, is_time_name) - names.begin();
    for (const std::string& name : names) {
      const FapField* field = find_fap_field(name);
      const bool repeated = field != nullptr ? std::ranges::count(fields_, field) > 0
                                             : is_time_name(name) && fields_.size() != time_column_;
      if (repeated) line.fail("two columns are named " + quoted_text(name));
      if (field == nullptr && !name.empty() && !is_time_name(name) &&
          !name.starts_with(kUnitPrefix)) {
        header_.other_columns.push_back(name);
      }
      fields_.push_back(field);
      if (!name.empty()) named_width_ = fields_.size();
    }
    if (std::ranges::count(fields_, nullptr) == std::ssize(fields_)) {
      line.fail("no column has the name of a FAP, such as open_jaw");
    }
    names_ = names;
  }

  [[nodiscard]] FapRecord read_row(const TextLine& line, const Cells& cells) const {
    if (cells.size() < named_width_) {
      line.fail("ends after column " + std::to_string(cells.size()) + " of " +
                std::to_string(named_width_));
    }
    FapRecord record{{line.number, {}}, read_time(line, cells[time_column_])};
    for (std::size_t column = 0; column < cells.size(); ++column) {
      if (column == time_column_ || cells[column].empty()) continue;
      if (column < fields_.size() && fields_[column] != nullptr) {
        read_cell(record, *fields_[column], cells[column]);
      } else if (column > 0 && (column >= names_.size() || names_[column].empty())) {
        // Only the first may lack one: pandas and R put row numbers there.
        line.fail("cell " + std::to_string(column + 1) + " is in a column that has no name");
      }
    }
    return record;
  }

  /// Times have decimals, so a comma in one groups no thousands.
  static double read_time(const TextLine& line, std::string cell) {
    if (cell.empty()) line.fail("has no time");
    std::ranges::replace(cell, ',', '.');
    return read_number(line, cell);
  }

  void read_cell(FapRecord& record, const FapField& field, const std::string& cell) const {
    if (is_field_name(cell, kReleasedWord)) {
      record.faps.released.set(field.number);
    } else if (separator_ == ';' && may_group_by_point(cell)) {
      record.line.fail("the point in " + quoted_text(cell) +
                       " may mark decimals or thousands; write a whole number with no mark");
    } else {
      record.set(field, read_number(record.line, cell));
    }
  }

  FapTextHeader header_;
  int title_lines_ = 0;
  char separator_ = ',';
  Cells names_;
  std::vector<const FapField*> fields_;  ///< by column; null if it is no FAP
  std::size_t time_column_ = 0;
  std::size_t named_width_ = 0;
};

}  // namespace

std::unique_ptr<FapTextSyntax> make_csv_syntax() { return std::make_unique<CsvSyntax>(); }

}  // namespace snhc
