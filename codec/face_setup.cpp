#include "codec/face_setup.h"

#include <utility>

#include "codec/fit_learning.h"

namespace snhc {
namespace {

const PcaBasis& basis_of(const FaceSetup& setup) {
  return setup.learned_pca ? *setup.learned_pca : universal_pca();
}

}  // namespace

FapFrame FaceSetup::reduce(FapFrame faps, bool pca) const {
  const FapSet left_out = fit ? fit->derivable(faps.sent) : FapSet{};
  faps.sent &= ~left_out;
  for (int number = kFirstLowLevelFap; left_out.any() && number <= kFapCount; ++number) {
    if (left_out[number]) faps.values[number] = 0;
  }
  return pca ? basis_of(*this).to_components(faps) : faps;
}

FapFrame FaceSetup::restore(FapFrame faps, bool pca) const {
  if (pca) faps = basis_of(*this).from_components(faps);
  if (fit) fit->derive(faps);
  return faps;
}

FaceSetup learn_setup(std::vector<FapFrame> frames, int quant, std::shared_ptr<const FitTable> fit,
                      bool learns_fit, bool learns_pca) {
  FaceSetup setup{std::move(fit), {}, {}};
  if (learns_fit) {
    FitTable table = learn_fit(frames, quant);
    setup.fit =
        table.links().empty() ? nullptr : std::make_shared<const FitTable>(std::move(table));
  }
  if (learns_pca) {
    for (FapFrame& frame : frames) frame = setup.reduce(frame, false);
    setup.learned_pca = std::make_shared<const PcaBasis>(learn_pca(frames, quant));
  }
  return setup;
}

std::shared_ptr<const Bytes> write_setup(const FaceSetup& setup) {
  if (!setup.has_tables()) return setup.head;
  ByteWriter writer;
  writer.block(setup.fit ? write_fit(*setup.fit) : Bytes{});
  writer.byte(setup.learned_pca ? 1 : 0);
  if (setup.learned_pca) writer.block(write_pca(*setup.learned_pca));
  if (setup.head) writer.raw(*setup.head);
  return std::make_shared<const Bytes>(writer.take());
}

FaceSetup read_setup(ByteSpan bytes, bool has_tables) {
  FaceSetup setup;
  if (has_tables) {
    ByteReader reader(bytes, "a face track's tables");
    if (const ByteSpan fit = reader.block(); !fit.empty()) {
      setup.fit = std::make_shared<const FitTable>(read_fit(fit));
    }
    if (reader.varint_in(0, 1, "the count of PCA bases") == 1) {
      setup.learned_pca = std::make_shared<const PcaBasis>(read_pca(reader.block()));
    }
    bytes = reader.rest();
  }
  if (!bytes.empty()) setup.head = std::make_shared<const Bytes>(bytes.begin(), bytes.end());
  return setup;
}

}  // namespace snhc
