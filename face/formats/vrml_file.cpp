#include "face/formats/vrml_file.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <charconv>
#include <memory>

#include "face/formats/model_text.h"

namespace snhc {
namespace {

/// Gives `take` what gzip data unpacks to, a piece at a time.
void inflate_pieces(ByteSpan packed, auto&& take) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, inflateEnd);
  stream.next_in = packed.data();
  stream.avail_in = packed.size();
  Bytes piece(1 << 16);
  for (int status = Z_OK; status != Z_STREAM_END;) {
    stream.next_out = piece.data();
    stream.avail_out = piece.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END)
      throw DataError("its gzip data is damaged or cut short");
    take(ByteSpan(piece).first(piece.size() - stream.avail_out));
    // A gzip file may be a series of members, and inflate() stops at the end of each.
    const bool has_next =
        stream.avail_in >= 2 && stream.next_in[0] == 0x1F && stream.next_in[1] == 0x8B;
    if (status == Z_STREAM_END && has_next) status = inflateReset(&stream);
  }
}

/// It is measured first, so that too much is refused before any of it is kept.
Bytes unpacked(ByteSpan packed, WorkBudget& budget) {
  std::size_t size = 0;
  inflate_pieces(packed, [&](ByteSpan piece) {
    check_limit(size += piece.size(), kMaxModelBytes / 4, "bytes when unpacked");
    budget.spend(piece.size());
  });
  Bytes bytes;
  bytes.reserve(size);
  inflate_pieces(packed,
                 [&](ByteSpan piece) { bytes.insert(bytes.end(), piece.begin(), piece.end()); });
  return bytes;
}

bool is_space(char letter) { return static_cast<std::uint8_t>(letter) <= ' ' || letter == ','; }
bool is_bracket(char letter) {
  return letter == '[' || letter == ']' || letter == '{' || letter == '}';
}
bool is_number(std::string_view token) {
  return token.find_first_of("0123456789+-.") == 0 || token == "nan" || token == "NaN" ||
         token == "inf";
}

float number_of(std::string_view token) {
  if (!token.starts_with("0x") && !token.starts_with("0X")) return float_of(token);
  std::uint32_t value = 0;
  const char* const last = token.data() + token.size();
  const auto [end, error] = std::from_chars(token.data() + 2, last, value, 16);
  return error == std::errc() && end == last ? static_cast<float>(value) : float_of(token);
}

/// Other backslashes stay, for the sake of Windows paths.
std::string string_of(std::string_view token) {
  std::string text;
  for (std::size_t at = 1; at + 1 < token.size(); ++at) {
    if (token[at] == '\\' && (token[at + 1] == '"' || token[at + 1] == '\\')) ++at;
    text += token[at];
  }
  return text;
}

/// The form of a value tells its kind, so nodes of unknown types parse too.
class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text) {}

  std::deque<VrmlNode> parse() {
    VrmlNode& top = nodes_.emplace_back();
    top.type = "Group";
    try {
      for (advance(); !token_.empty();) {
        if (!skip_declaration()) read_node(top.fields["children"], 0);
      }
    } catch (const DataError& error) {
      std::size_t line = 0;
      for (std::string_view read = text_.substr(0, at_); !read.empty(); ++line) take_line(read);
      throw DataError("line " + std::to_string(line) + ": " + error.what());
    }
    return std::move(nodes_);
  }

 private:
  void advance() {
    while (at_ < text_.size() && (is_space(text_[at_]) || text_[at_] == '#'))
      at_ = text_[at_] == '#' ? std::min(text_.find_first_of("\r\n", at_), text_.size()) : at_ + 1;
    const std::size_t begin = at_;
    if (at_ < text_.size() && text_[at_] == '"') {
      for (++at_; at_ < text_.size() && text_[at_] != '"';) at_ += text_[at_] == '\\' ? 2 : 1;
      if (at_++ >= text_.size()) throw DataError("the file is cut short within a string");
    } else if (at_ < text_.size() && !is_bracket(text_[at_++])) {
      while (at_ < text_.size() && !is_space(text_[at_]) && !is_bracket(text_[at_]) &&
             text_[at_] != '#' && text_[at_] != '"')
        ++at_;
    }
    token_ = text_.substr(begin, at_ - begin);
  }

  std::string_view take() {
    const std::string_view token = token_;
    if (token.empty()) throw DataError("the file is cut short");
    advance();
    return token;
  }

  bool accept(std::string_view token) { return token_ == token && !take().empty(); }

  /// Skips a token, or all up to the bracket that closes it.
  void skip() {
    int depth = 0;
    do {
      const std::string_view token = take();
      if (is_bracket(token[0])) depth += token == "[" || token == "{" ? 1 : -1;
    } while (depth > 0);
  }

  bool skip_declaration() {
    // Each has three things after its keyword.
    if (!accept("PROTO") && !accept("EXTERNPROTO") && !accept("ROUTE")) return false;
    for (int thing = 0; thing < 3; ++thing) skip();
    return true;
  }

  // NOLINTBEGIN(misc-no-recursion): the depth is checked
  void read_node(VrmlField& field, std::size_t depth) {
    check_limit(depth, kMaxModelNesting, "levels of nodes");
    if (accept("NULL")) return;
    if (accept("USE")) {
      const std::string_view name = take();
      if (!named_.contains(name)) throw DataError("USE " + quoted_text(name) + " follows no DEF");
      field.nodes.push_back(named_[name]);
      return;
    }
    check_limit(nodes_.size(), kMaxModelNodes, "nodes");
    VrmlNode& node = nodes_.emplace_back();
    const std::string_view name = accept("DEF") ? take() : "";
    node.name = name;
    node.type = take();
    if (token_ != "{" && !token_.empty())
      throw DataError(quoted_text(node.type) + " stands where a node should start");
    if (node.type == "Script") {
      skip();
    } else {
      for (take(); !accept("}");) {
        if (!skip_declaration()) read_field(node, depth);
      }
    }
    if (!name.empty()) named_[name] = &node;
    field.nodes.push_back(&node);
  }

  void read_field(VrmlNode& node, std::size_t depth) {
    const std::string_view name = take();
    if (is_bracket(name[0]) || is_number(name))
      throw DataError(quoted_text(name) + " stands where a field should start");
    VrmlField& field = node.fields[std::string(name)] = {};
    if (accept("[")) {
      while (!accept("]")) read_value(field, depth);
      return;
    }
    do {
      read_value(field, depth);
    } while (is_number(token_));
  }

  void read_value(VrmlField& field, std::size_t depth) {
    if (is_number(token_)) {
      check_limit(field.numbers.size(), 4 * kMaxModelTriangles, "numbers in a field");
      field.numbers.push_back(number_of(token_));
      advance();
    } else if (token_ == "TRUE" || token_ == "FALSE") {
      field.numbers.push_back(take() == "TRUE" ? 1 : 0);
    } else if (token_.starts_with('"')) {
      check_limit(field.strings.size(), kMaxModelNodes, "strings in a field");
      field.strings.push_back(string_of(take()));
    } else if (!skip_declaration()) {
      read_node(field, depth + 1);
    }
  }
  // NOLINTEND(misc-no-recursion)

  std::string_view text_;
  std::size_t at_ = 0;      ///< just after token_
  std::string_view token_;  ///< empty at the end
  std::deque<VrmlNode> nodes_;
  std::map<std::string_view, const VrmlNode*> named_;
};

}  // namespace

const VrmlField& VrmlNode::operator[](std::string_view field) const {
  static const VrmlField none;
  const auto found = fields.find(field);
  return found == fields.end() ? none : found->second;
}

const VrmlNode& VrmlNode::child(std::string_view field) const {
  static const VrmlNode none;
  return (*this)[field].nodes.empty() ? none : *(*this)[field].nodes[0];
}

float VrmlNode::number(std::string_view field, float fallback) const {
  return (*this)[field].numbers.empty() ? fallback : (*this)[field].numbers[0];
}

std::deque<VrmlNode> parse_vrml(ByteSpan bytes, WorkBudget& budget) {
  Bytes plain;
  if (as_text(bytes).starts_with("\x1F\x8B")) bytes = plain = unpacked(bytes, budget);
  std::string store;
  const std::string_view text = utf8_text(bytes, store);
  std::string_view start = text;
  if (take_word(start) != "#VRML" || take_word(start) != "V2.0")
    throw DataError("it does not start with \"#VRML V2.0\"; only VRML97 is read");
  return Parser(text).parse();
}

}  // namespace snhc
