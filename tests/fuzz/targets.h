#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "codec/bytes.h"
#include "codec/error.h"

/// A target may throw snhc::Error. Any other way out of it is a fault. See docs/fuzzing.md.
namespace snhc::fuzz {

void fuzz_face(ByteSpan input);
void fuzz_iso_face(ByteSpan input);
void fuzz_mesh(ByteSpan input);
void fuzz_iso_mesh(ByteSpan input);
void fuzz_head(ByteSpan input);
void fuzz_retouch(ByteSpan input);
void fuzz_fap_text(ByteSpan input);
void fuzz_fit(ByteSpan input);
void fuzz_pho(ByteSpan input);
void fuzz_bookmarks(ByteSpan input);
void fuzz_landmark_model(ByteSpan input);
void fuzz_others(ByteSpan input);
/// The sections are the files of a folder, and the first is the model.
void fuzz_model_files(ByteSpan input);

/// A few bytes can stand for hours of frames, which a reader gives one at a time.
constexpr int kMostFramesRead = 300;

/// The message of the latest Error that attempt() has met.
inline std::string latest_refusal;

/// Whether `work` got through without an Error.
bool attempt(auto&& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    latest_refusal = error.what();
    return false;
  }
}

/// For what a parser promises of all that it accepts.
inline void require(bool holds, const char* promise) {
  if (holds) return;
  static_cast<void>(std::fprintf(stderr, "broken promise: %s\n", promise));
  std::abort();
}

/// Gives `bytes` to a reader with push(), finish() and next(), in pieces whose size depends on
/// theirs, and what comes out to `take`.
void read_in_pieces(auto& reader, ByteSpan bytes, auto&& take) {
  int count = 0;
  const auto drain = [&] {
    for (; count < kMostFramesRead; ++count) {
      const auto item = reader.next();
      if (!item) break;
      take(*item);
    }
  };
  const std::size_t piece = 1 + bytes.size() / (1 + bytes.size() % 7);
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    reader.push(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    drain();
  }
  reader.finish();
  drain();
}

}  // namespace snhc::fuzz
