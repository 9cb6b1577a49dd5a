#include "face/speech/script.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "codec/error.h"
#include "codec/stock_faces.h"

namespace snhc {
namespace {

constexpr std::string_view kBookmarkStart = "<FAP";
constexpr std::size_t kLongestBookmark = 200;  ///< bytes
constexpr int kLongestTransition = 60'000;     ///< milliseconds
constexpr int kFullExpression = 63;

bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

/// `<FAPS>` and `<FAP's` are text.
bool starts_bookmark(std::string_view text) {
  if (!text.starts_with(kBookmarkStart)) return false;
  text.remove_prefix(kBookmarkStart.size());
  return text.empty() || std::string_view(" \t>0123456789").find(text[0]) != std::string_view::npos;
}

bool ends_sentence(std::string_view text) {
  constexpr std::array<std::string_view, 8> kStops{".", "!", "?", "…", "。", "！", "？", "।"};
  constexpr std::array<std::string_view, 8> kClosers{" ", "\"", "'", ")", "”", "“", "’", "»"};
  const auto ends_text = [&text](std::string_view end) { return text.ends_with(end); };
  for (;;) {
    const auto* closer = std::ranges::find_if(kClosers, ends_text);
    if (closer == kClosers.end()) return std::ranges::any_of(kStops, ends_text);
    text.remove_suffix(closer->size());
  }
}

/// Where to cut a text that has grown too long: after a sentence, or else a word.
std::size_t best_passage_end(std::string_view text) {
  std::size_t last_space = 0;
  for (std::size_t end = text.size() - 1; end > 0; --end) {
    if (text[end] == ' ' && last_space == 0) last_space = end;
    // Chinese and Japanese have no space after a full stop.
    const bool is_break = text[end] == ' ' || text.substr(0, end).ends_with("。");
    if (is_break && ends_sentence(text.substr(0, end))) return end;
  }
  return last_space > 0 ? last_space : text.size();
}

[[noreturn]] void refuse_bookmark(const std::string& place, const std::string& fault) {
  throw DataError(place + ": the bookmark " + fault);
}

Bookmark parse_bookmark(const std::string& place, std::string_view fields) {
  const std::vector<std::string_view> words = split_words(fields);
  std::size_t used = 0;
  const auto next = [&](const std::string& name, int least, int most) {
    if (used == words.size()) refuse_bookmark(place, "has no " + name);
    const std::string_view word = words[used++];
    const std::string_view digits = word.substr(word[0] == '+' && !word.starts_with("+-") ? 1 : 0);
    int value = 0;
    const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (fault != std::errc{} || end != word.data() + word.size() || value < least || value > most) {
      refuse_bookmark(place, "has the " + name + " " + quoted_text(word) +
                                 ", which is not a whole number from " + std::to_string(least) +
                                 " to " + std::to_string(most));
    }
    return value;
  };

  Bookmark bookmark;
  bookmark.fap = next("FAP number", fap("expression"), kFapCount);
  const bool is_expression = bookmark.fap == fap("expression");
  if (words.size() != (is_expression ? 7U : 4U)) {
    refuse_bookmark(
        place, is_expression ? "must be <FAP 2 expression amplitude expression amplitude ms curve>"
                             : "must be <FAP n amplitude ms curve>");
  }
  if (is_expression) {
    bookmark.expression.select1 = next("expression", 0, kExpressionCount - 1);
    bookmark.expression.intensity1 = next("amplitude", 0, kFullExpression);
    bookmark.expression.select2 = next("expression", 0, kExpressionCount - 1);
    bookmark.expression.intensity2 = next("amplitude", 0, kFullExpression);
  } else {
    const int most = fap_spec(bookmark.fap).intra_limit * fap_spec(bookmark.fap).step;
    bookmark.amplitude = next("amplitude", -most, most);
  }
  bookmark.milliseconds = next("duration", 0, kLongestTransition);
  bookmark.curve = static_cast<Curve>(next("curve", 1, static_cast<int>(Curve::hermite)));
  return bookmark;
}

std::string bookmark_text(const Bookmark& bookmark) {
  const Expression& both = bookmark.expression;
  std::vector<int> numbers{bookmark.fap, bookmark.amplitude};
  if (bookmark.fap == fap("expression"))
    numbers = {bookmark.fap, both.select1, both.intensity1, both.select2, both.intensity2};
  numbers.insert(numbers.end(), {bookmark.milliseconds, static_cast<int>(bookmark.curve)});
  std::string text(kBookmarkStart);
  for (const int number : numbers) text.append(" ").append(std::to_string(number));
  return text + ">";
}

}  // namespace

std::string script_of(const Passage& passage) {
  std::string script;
  std::size_t copied = 0;
  for (const Bookmark& bookmark : passage.bookmarks) {
    script += passage.text.substr(copied, bookmark.offset - copied) + bookmark_text(bookmark);
    copied = bookmark.offset;
  }
  return script + passage.text.substr(copied);
}

void ScriptReader::finish() {
  lines_.finish();
  finished_ = true;
}

std::optional<Passage> ScriptReader::next() {
  while (ready_.empty()) {
    if (const std::optional<TextLine> line = lines_.next()) {
      read_line(*line);
      continue;
    }
    if (!finished_) return std::nullopt;
    if (opened_) refuse_bookmark(opened_->place, "has no closing >");
    cut(pending_.text.size());
    // Bookmarks that no word follows.
    if (!pending_.bookmarks.empty()) ready_.push_back(std::exchange(pending_, {}));
    if (ready_.empty()) return std::nullopt;
  }
  Passage passage = std::move(ready_.front());
  ready_.pop_front();
  return passage;
}

void ScriptReader::read_line(const TextLine& line) {
  const std::string_view text = line.text;
  std::size_t column = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!continues_character(text[at])) ++column;
    if (opened_) {
      read_field_byte(*opened_, text[at]);
    } else if (starts_bookmark(text.substr(at))) {
      opened_ = {"line " + std::to_string(line.number) + ", column " + std::to_string(column), ""};
      at += kBookmarkStart.size() - 1;
      column += kBookmarkStart.size() - 1;
    } else {
      read_text_byte(text[at]);
    }
  }
  if (opened_) {
    read_field_byte(*opened_, ' ');
    return;
  }
  read_text_byte(' ');
  // Other line ends may be those of wrapped text.
  if (trimmed(text).empty() || ends_sentence(pending_.text)) cut(pending_.text.size());
}

void ScriptReader::read_field_byte(Opened& opened, char byte) {
  if (byte == '<' || opened.fields.size() > kLongestBookmark)
    refuse_bookmark(opened.place, "has no closing >");
  if (byte != '>') {
    opened.fields += byte;
    return;
  }
  pending_.bookmarks.push_back(parse_bookmark(opened.place, opened.fields));
  pending_.bookmarks.back().offset = pending_.text.size();
  opened_.reset();
}

void ScriptReader::read_text_byte(char byte) {
  if (pending_.text.size() >= kLongestPassage && !continues_character(byte))
    cut(best_passage_end(pending_.text));
  std::string& text = pending_.text;
  const bool is_in_word = !text.empty() && text.back() != ' ';
  // A synthesiser may take a control character as a command.
  if (static_cast<unsigned char>(byte) <= ' ' || byte == '\x7F') {
    if (is_in_word) text += ' ';
    return;
  }
  // A bookmark parts two words, but not a word from its punctuation.
  const bool follows_bookmark =
      !pending_.bookmarks.empty() && pending_.bookmarks.back().offset == text.size();
  if (is_in_word && follows_bookmark &&
      std::string_view(".,;:!?)\"'").find(byte) == std::string_view::npos) {
    text += ' ';
  }
  text += byte;
}

/// Bookmarks after the last word before `offset` stay behind, for the word that follows them.
void ScriptReader::cut(std::size_t offset) {
  const Passage whole = std::exchange(pending_, {});
  Passage first{std::string(trimmed(std::string_view(whole.text).substr(0, offset))), {}};
  const std::size_t rest = std::min(whole.text.find_first_not_of(' ', offset), whole.text.size());
  pending_.text = whole.text.substr(rest);
  for (Bookmark bookmark : whole.bookmarks) {
    if (bookmark.offset < first.text.size()) {
      first.bookmarks.push_back(bookmark);
    } else {
      bookmark.offset -= std::min(bookmark.offset, rest);
      pending_.bookmarks.push_back(bookmark);
    }
  }
  if (!first.text.empty()) ready_.push_back(std::move(first));
}

}  // namespace snhc
