#include "face/speech/phoneme.h"

#include <algorithm>
#include <array>
#include <span>
#include <string>

namespace snhc {
namespace {

/// Symbols between spaces, and the visemes that each has. 0 stands for no further one.
struct SoundGroup {
  std::string_view symbols;
  std::array<int, 2> visemes{};
};

// espeak-ng lets a few of its ASCII names through as IPA: the capitals here, and '?'.
// A uvular r is made behind the tongue's back with slack lips, so it looks like k.
constexpr std::array<SoundGroup, 15> kIpaLetters{{
    {"h ɦ ħ ʕ ʜ ʢ ʔ ʡ ? H"},
    {"p b m ɓ ʙ ʘ β B", {1}},
    {"f v ʋ ⱱ ɱ", {2}},
    {"θ ð T D", {3}},
    {"t d ʈ ɖ ɗ ɾ ɽ ǀ ǃ ǁ ǂ", {4}},
    {"k g ɡ ŋ q ɢ ɴ x ɣ χ c ɟ ɠ ʛ ʄ ɰ ɧ ʀ ʁ N X Q G", {5}},
    {"ʃ ʒ ʂ ʐ ɕ ʑ ʧ ʤ ʨ ʥ S Z", {6}},
    {"s z ʦ ʣ", {7}},
    {"n l ɲ ɳ ɭ ʎ ʟ ɫ ɬ ɮ ɺ ñ L", {8}},
    {"r ɹ ɻ ɚ ɝ R", {9}},
    {"a ɑ ɐ ʌ æ ä ã á à â ā ǎ ă A V", {10}},
    {"e ɛ ε ə ɜ ɘ ɤ ë ẽ é è ê ē ě ĕ E @", {11}},
    {"i ɪ ɨ ᵻ ɯ j ç ʝ ï ĩ í ì î ī ǐ ĭ I C J", {12}},
    {"o ɔ ɒ œ ɶ ɞ ö õ ó ò ô ō ǒ ŏ O", {13}},
    {"u ʊ y ʏ ʉ ᵿ ø ɵ w ʍ ɥ ɸ ü ũ ỹ ú ù û ū ǔ ŭ U Y W", {14}},
}};

constexpr std::array<SoundGroup, 15> kSampaLetters{{
    {R"(h h\ ? ?\ X\ H\ <\ >\)"},
    {R"(p b m B B\ O\)", {1}},
    {R"(f v F P v\)", {2}},
    {"T D", {3}},
    {R"(t d 4 |\ !\ =\)", {4}},
    {R"(k g N q G G\ N\ x x\ X c J\ M\ R R\)", {5}},
    {R"(S Z s` z` s\ z\)", {6}},
    {"s z", {7}},
    {R"(n l J L L\ 5 K K\ l\)", {8}},
    {R"(r r\ @` 3`)", {9}},
    {"a A { V 6", {10}},
    {R"(e E @ @\ 3 7)", {11}},
    {R"(i I I\ 1 M j j\ C)", {12}},
    {R"(o O Q 9 & 3\)", {13}},
    {R"(u U U\ y Y } 2 8 w W H p\)", {14}},
}};

// With TIMIT's and Festival's additions.
constexpr std::array<SoundGroup, 20> kArpabetSymbols{{
    {"hh hv h q"},
    {"p b m em pcl bcl", {1}},
    {"f v", {2}},
    {"th dh", {3}},
    {"t d dx tcl dcl", {4}},
    {"k g ng eng kcl gcl", {5}},
    {"ch jh sh zh", {6}},
    {"s z", {7}},
    {"n l en el nx", {8}},
    {"r er axr", {9}},
    {"aa ae ah", {10}},
    {"eh ax ax-h", {11}},
    {"ih iy ix y", {12}},
    {"ao", {13}},
    {"uh uw ux w wh", {14}},
    {"ay", {10, 12}},
    {"aw", {10, 14}},
    {"ey", {11, 12}},
    {"oy", {13, 12}},
    {"ow", {13, 14}},
}};

constexpr std::string_view kPauseSymbols = "# | || ‖ sil pau sp spn h# epi brth <s> </s> <sil>";

using VisemeList = std::vector<int>;

bool lists_symbol(std::string_view symbols, std::string_view symbol) {
  while (!symbols.empty()) {
    const std::size_t length = std::min(symbols.find(' '), symbols.size());
    if (symbols.substr(0, length) == symbol) return true;
    symbols.remove_prefix(std::min(length + 1, symbols.size()));
  }
  return false;
}

const SoundGroup* sound_group(std::span<const SoundGroup> groups, std::string_view symbol) {
  for (const SoundGroup& group : groups) {
    if (lists_symbol(group.symbols, symbol)) return &group;
  }
  return nullptr;
}

/// An affricate looks like its second half, and a doubled letter like one.
void append_sound(const SoundGroup& group, VisemeList& visemes) {
  for (const int viseme : group.visemes) {
    if (viseme == 0) continue;
    if (!visemes.empty() && visemes.back() == 4 && (viseme == 6 || viseme == 7)) visemes.pop_back();
    if (visemes.empty() || visemes.back() != viseme) visemes.push_back(viseme);
  }
}

std::string ascii_lowered(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lowered;
}

std::size_t utf8_length(char lead) {
  const auto byte = static_cast<unsigned char>(lead);
  return byte < 0xC0 ? 1 : byte < 0xE0 ? 2 : byte < 0xF0 ? 3 : 4;
}

bool is_ipa_mark(std::string_view letter) {
  // UTF-8 sorts as its code points do.
  const auto within = [&](std::string_view first, std::string_view last) {
    return letter >= first && letter <= last;
  };
  return within("\u02B0", "\u036F") ||  // modifier letters, tone bars and combining marks
         within("\u1D2C", "\u1D6A") || within("\u1D9B", "\u1DFF") ||  // more of both
         within("\u2070", "\u207F") || within("0", "9") ||
         lists_symbol("¹ ² ³ ‿ ↗ ↘ ꜛ ꜜ \u200D : . , ' \" ` ^ - # [ ] / ~ ; ! % = _", letter);
}

std::optional<VisemeList> ipa_visemes(std::string_view symbol) {
  VisemeList visemes;
  // espeak-ng announces a change of language as "(en)".
  if (symbol.starts_with('(')) return visemes;
  for (bool first = true; !symbol.empty();) {
    const std::size_t length = utf8_length(symbol.front());
    // Its events cut a long name short, even inside a character.
    if (length > symbol.size() && !first) break;
    const std::string_view letter = symbol.substr(0, length);
    symbol.remove_prefix(letter.size());
    // It also writes tone 3 as the vowel that SAMPA calls 3.
    if (letter == "ɜ" && !first) continue;
    if (const SoundGroup* group = sound_group(kIpaLetters, letter)) {
      append_sound(*group, visemes);
      first = false;
    } else if (letter.size() < length || !is_ipa_mark(letter)) {
      return std::nullopt;
    }
  }
  return visemes;
}

std::optional<VisemeList> sampa_visemes(std::string_view symbol) {
  constexpr int kMostLetters = 3;  // nearly every character is one, so a word must not pass
  VisemeList visemes;
  int letters = 0;
  while (!symbol.empty()) {
    // Some MBROLA voices number their stressed vowels and variants, as in a1 and r2.
    if (letters > 0 && lists_symbol("0 1 2", symbol)) break;
    std::size_t length = std::min<std::size_t>(2, symbol.size());
    if (symbol.front() == '_') {
      // X-SAMPA's diacritic, or its tie bar, as in t_S.
      if (letters == 1 && lists_symbol("_S _Z _s _z _f", symbol.substr(0, 2))) length = 1;
      symbol.remove_prefix(length);
      continue;
    }
    const SoundGroup* group = sound_group(kSampaLetters, symbol.substr(0, length));
    if (!group) {
      length = 1;
      if (lists_symbol(R"(: ~ = ' " % ` ^ . , - ) \)", symbol.substr(0, 1))) {
        symbol.remove_prefix(1);
        continue;
      }
      group = sound_group(kSampaLetters, symbol.substr(0, 1));
    }
    if (!group || ++letters > kMostLetters) return std::nullopt;
    append_sound(*group, visemes);
    symbol.remove_prefix(length);
  }
  if (letters == 0) return std::nullopt;
  return visemes;
}

std::optional<VisemeList> arpabet_visemes(std::string_view lowered) {
  if (lowered.size() > 2 && lowered.back() >= '0' && lowered.back() <= '2') {
    lowered.remove_suffix(1);  // stress
  }
  const SoundGroup* group = sound_group(kArpabetSymbols, lowered);
  if (!group) return std::nullopt;
  VisemeList visemes;
  append_sound(*group, visemes);
  return visemes;
}

std::optional<VisemeList> viseme_list(std::string_view symbol, Alphabet alphabet) {
  const std::string lowered = ascii_lowered(symbol);
  if (symbol.empty() || symbol.starts_with('_') || lists_symbol(kPauseSymbols, lowered)) {
    return VisemeList{0};
  }
  if (alphabet == Alphabet::ipa) return ipa_visemes(symbol);
  return alphabet == Alphabet::sampa ? sampa_visemes(symbol) : arpabet_visemes(lowered);
}

}  // namespace

std::optional<std::vector<TimedViseme>> visemes_of(std::string_view symbol, Alphabet alphabet,
                                                   double start, double end) {
  const std::optional<VisemeList> visemes = viseme_list(symbol, alphabet);
  if (!visemes) return std::nullopt;
  std::vector<TimedViseme> timed;
  for (const int viseme : *visemes) {
    const double from = timed.empty() ? start : timed.back().end;
    const auto left = static_cast<double>(visemes->size() - timed.size());
    timed.push_back({viseme, from, left == 1 ? end : from + (end - from) / left});
  }
  return timed;
}

}  // namespace snhc
