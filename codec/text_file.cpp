#include "codec/text_file.h"

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "codec/error.h"

namespace snhc {

Bytes read_text_file(const std::string& path, const std::string& kind, std::size_t most_mib) {
  std::ifstream file(path, std::ios::binary);
  Bytes text;
  std::array<char, 1 << 14> piece{};
  while (file.good()) {
    file.read(piece.data(), piece.size());
    text.insert(text.end(), piece.begin(), piece.begin() + file.gcount());
    if (text.size() > most_mib << 20)
      throw DataError("a " + kind + " file may have at most " + std::to_string(most_mib) + " MiB");
  }
  if (!file.eof()) throw ResourceError(path + ": " + std::generic_category().message(errno));
  return text;
}

}  // namespace snhc
