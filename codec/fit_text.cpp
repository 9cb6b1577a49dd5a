#include "codec/fit_text.h"

#include <algorithm>
#include <map>

#include "codec/error.h"
#include "codec/fit_formula.h"
#include "codec/fit_rules.h"
#include "codec/text_file.h"
#include "codec/text_lines.h"

namespace snhc {
namespace {

constexpr std::size_t kLargestFileMib = 4;

class FitReader {
 public:
  void read(const TextLine& line) {
    const std::string_view text =
        trimmed(std::string_view(line.text).substr(0, line.text.find('#')));
    const std::vector<std::string_view> words = split_words(text);
    if (words.empty()) return;
    if (words[0] == "node" || words[0] == "link") end_link();
    try {
      if (words[0] == "node") {
        read_node(text.substr(words[0].size()));
      } else if (words[0] == "link") {
        start_link(text.substr(words[0].size()));
        link_line_ = line;
      } else {
        read_formula(text);
      }
    } catch (const DataError& error) {
      line.fail(error.what());
    }
  }

  FitTable finish() {
    end_link();
    if (links_.empty()) throw DataError("the FIT has no link");
    return {std::move(nodes_), std::move(links_)};
  }

 private:
  static std::pair<std::string_view, std::string_view> halves(std::string_view text,
                                                              std::string_view between,
                                                              const char* form) {
    const std::size_t at = text.find(between);
    if (at == std::string_view::npos) throw DataError(std::string("expected ") + form);
    return {trimmed(text.substr(0, at)), trimmed(text.substr(at + between.size()))};
  }

  void read_node(std::string_view text) {
    const auto [name, members] = halves(text, ":", "`node NAME: FAP...`");
    if (!names_.emplace(name, nodes_.size()).second)
      throw DataError("there is already a node " + quoted_text(name));
    FapSet& faps = nodes_.emplace_back();
    for (const std::string_view word : split_words(members)) faps.set(parse_fap_name(word));
    if (faps.none()) throw DataError("the node has no FAP");
  }

  [[nodiscard]] int node_named(std::string_view name) const {
    const auto found = names_.find(name);
    if (found == names_.end())
      throw DataError("no node " + quoted_text(name) + " stands above this line");
    return found->second;
  }

  void start_link(std::string_view text) {
    const auto [parent, child] = halves(text, "->", "`link PARENT -> CHILD`");
    links_.push_back({node_named(parent), node_named(child), {}});
    const FapSet& derived = nodes_[links_.back().child];
    if (derived[1] || derived[2]) throw DataError("a viseme or an expression cannot be derived");
  }

  void read_formula(std::string_view text) {
    const auto [name, formula] = halves(text, "=", "a node, a link or `FAP = formula`");
    if (!link_line_) throw DataError("a formula must follow a link");
    const int number = parse_fap_name(name);
    if (!nodes_[links_.back().child][number])
      throw DataError(quoted_text(name) + " is not in the link's child");
    FitFunction function = parse_fit_function(formula);
    check_fit_function(function, nodes_[links_.back().parent]);
    if (!formulas_.emplace(number, std::move(function)).second) {
      throw DataError("the link already has a formula for " + quoted_text(name));
    }
  }

  void end_link() {
    if (!link_line_) return;
    for (const FapSpec& spec : kFaps) {
      if (!nodes_[links_.back().child][spec.number]) continue;
      if (!formulas_.contains(spec.number))
        link_line_->fail("the link has no formula for " + std::string(spec.name));
      links_.back().functions.push_back(std::move(formulas_[spec.number]));
    }
    formulas_.clear();
    link_line_.reset();
  }

  std::map<std::string, int, std::less<>> names_;
  std::vector<FapSet> nodes_;
  std::vector<FitLink> links_;
  std::optional<TextLine> link_line_;  ///< of the link whose formulas are being read
  std::map<int, FitFunction> formulas_;
};

}  // namespace

FitTable parse_fit(ByteSpan text) {
  FitReader reader;
  for (const TextLine& line : text_lines(text)) reader.read(line);
  return reader.finish();
}

FitTable load_fit(const std::string& name_or_path) {
  if (name_or_path == "symmetry") return symmetry_fit();
  if (name_or_path == "compact") return compact_fit();
  try {
    return parse_fit(read_text_file(name_or_path, "FIT", kLargestFileMib));
  } catch (const DataError& error) {
    throw DataError(name_or_path + ": " + error.what());
  }
}

}  // namespace snhc
