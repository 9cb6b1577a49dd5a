#include "codec/fit_formula.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>

#include "codec/error.h"
#include "codec/text_lines.h"

namespace snhc {
namespace {

/// In the order of FitField.
constexpr std::array<std::string_view, 7> kFieldNames{
    "viseme_select1", "viseme_select2",        "expression_select1",   "expression_select2",
    "viseme_blend",   "expression_intensity1", "expression_intensity2"};

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool is_in_name(char letter) {
  return is_digit(letter) || letter == '_' || (letter >= 'a' && letter <= 'z') ||
         (letter >= 'A' && letter <= 'Z');
}

class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text) : rest_(trimmed(text)) {}

  FitFunction function() {
    FitFunction parsed;
    const bool is_bracketed = rest_.starts_with('(');
    parsed.numerator = polynomial();
    if (rest_.starts_with('/')) {
      if (!is_bracketed && parsed.numerator.size() > 1)
        fail("put the sum in brackets before dividing");
      take('/');
      parsed.denominator = rest_.starts_with('(') ? polynomial() : std::vector{factor_alone()};
    }
    if (!rest_.empty()) fail("expected the end of the formula");
    return parsed;
  }

 private:
  [[noreturn]] void fail(const std::string& fault) const {
    throw DataError(fault +
                    (rest_.empty() ? " at the end of the line" : " at " + quoted_text(rest_)));
  }

  void skip(std::size_t count) { rest_ = trimmed(rest_.substr(count)); }

  bool take(char symbol) {
    if (!rest_.starts_with(symbol)) return false;
    skip(1);
    return true;
  }

  void expect(char symbol) {
    if (!take(symbol)) fail(std::string("expected ") + symbol);
  }

  template <typename Number>
  Number number(const char* what) {
    Number value{};
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error != std::errc()) fail(std::string("expected ") + what);
    if (std::string_view(end, rest_.data() + rest_.size()).starts_with(','))
      fail("write decimals with a point");
    skip(end - rest_.data());
    return value;
  }

  std::uint8_t variable() {
    const std::string_view name(rest_.begin(), std::ranges::find_if_not(rest_, is_in_name));
    if (name.empty()) fail("expected a number or a FAP");
    skip(name.size());
    const auto* field = std::ranges::find(kFieldNames, name);
    return field != kFieldNames.end() ? kVisemeSelect1 + (field - kFieldNames.begin())
                                      : parse_fap_name(name);
  }

  void multiply_by_factor(FitTerm& term) {
    if (take('[')) {
      if (term.select != 0) fail("a term can have only one impulse");
      term.select = variable();
      expect('=');
      term.selected = number<std::uint8_t>("a viseme's or expression's number");
      expect(']');
    } else if (!rest_.empty() && (is_digit(rest_.front()) || rest_.front() == '.')) {
      const double product = term.coefficient * number<double>("a number");
      if (std::abs(product) > std::numeric_limits<float>::max()) fail("a coefficient is too large");
      term.coefficient = static_cast<float>(product);
    } else {
      const std::uint8_t factor = variable();
      term.factors.insert(term.factors.end(), take('^') ? number<std::uint8_t>("a whole power") : 1,
                          factor);
    }
  }

  FitTerm factor_alone() {
    FitTerm term;
    multiply_by_factor(term);
    return term;
  }

  std::vector<FitTerm> polynomial() {
    const bool is_bracketed = take('(');
    std::vector<FitTerm> terms;
    do {
      FitTerm& term = terms.emplace_back();
      if (!take('+') && take('-')) term.coefficient = -1;
      do {
        multiply_by_factor(term);
      } while (take('*'));
    } while (rest_.starts_with('+') || rest_.starts_with('-'));
    if (is_bracketed) expect(')');
    return terms;
  }

  std::string_view rest_;
};

}  // namespace

int parse_fap_name(std::string_view word) {
  if (const int number = find_fap(word); number != 0) return number;
  const std::string_view digits = word.starts_with('F') ? word.substr(1) : word;
  int number = 0;
  const char* end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, number).ptr != end || number < 1 || number > kFapCount) {
    throw DataError(quoted_text(word) + " is not the name or number of a FAP");
  }
  return number;
}

FitFunction parse_fit_function(std::string_view text) { return FormulaParser(text).function(); }

}  // namespace snhc
