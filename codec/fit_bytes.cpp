// A FitTable as it travels in a stream; docs/formats/fit.md has the layout.

#include <bit>

#include "codec/fit_table.h"

namespace snhc {
namespace {

enum TermFlag : std::uint8_t { kHasCoefficient = 1, kHasImpulse = 2, kDegreeShift = 2 };

void write_terms(const std::vector<FitTerm>& terms, ByteWriter& writer) {
  for (const FitTerm& term : terms) {
    writer.byte(term.factors.size() << kDegreeShift | (term.select != 0 ? kHasImpulse : 0) |
                (term.coefficient != 1 ? kHasCoefficient : 0));
    for (int shift = 0; term.coefficient != 1 && shift < 32; shift += 8) {
      writer.byte(std::bit_cast<std::uint32_t>(term.coefficient) >> shift);
    }
    if (term.select != 0) writer.raw(std::array{term.select, term.selected});
    writer.raw(term.factors);
  }
}

std::vector<FitTerm> read_terms(std::uint32_t count, ByteReader& reader) {
  std::vector<FitTerm> terms;
  for (; count > 0; --count) {
    FitTerm& term = terms.emplace_back();
    const int flags = reader.byte();
    if ((flags & kHasCoefficient) != 0) {
      std::uint32_t bits = 0;
      for (int shift = 0; shift < 32; shift += 8) bits |= std::uint32_t{reader.byte()} << shift;
      term.coefficient = std::bit_cast<float>(bits);
    }
    if ((flags & kHasImpulse) != 0) {
      term.select = reader.byte();
      term.selected = reader.byte();
    }
    const ByteSpan factors = reader.raw(flags >> kDegreeShift);
    term.factors.assign(factors.begin(), factors.end());
  }
  return terms;
}

}  // namespace

Bytes write_fit(const FitTable& table) {
  ByteWriter writer;
  writer.varint(table.nodes().size());
  for (const FapSet& node : table.nodes()) {
    writer.varint(node.count());
    for (int number = 1; number <= kFapCount; ++number) {
      if (node[number]) writer.varint(number);
    }
  }
  writer.varint(table.links().size());
  for (const FitLink& link : table.links()) {
    writer.varint(link.parent);
    writer.varint(link.child);
    for (const auto& [numerator, denominator] : link.functions) {
      writer.varint(numerator.size() * 2 + (denominator.empty() ? 0 : 1));
      write_terms(numerator, writer);
      if (denominator.empty()) continue;
      writer.varint(denominator.size());
      write_terms(denominator, writer);
    }
  }
  return writer.take();
}

FitTable read_fit(ByteSpan bytes) {
  ByteReader reader(bytes, "the FIT");
  std::vector<FapSet> nodes(reader.varint_in(0, kMaxFitNodes, "its number of nodes"));
  for (FapSet& node : nodes) {
    for (int count = reader.varint_in(0, kFapCount, "a node's size"); count > 0; --count) {
      node.set(reader.varint_in(1, kFapCount, "a FAP's number"));
    }
  }
  std::vector<FitLink> links(reader.varint_in(0, kMaxFitLinks, "its number of links"));
  int terms_left = kMaxFitTerms;
  for (FitLink& link : links) {
    link.parent = reader.varint_in(0, static_cast<int>(nodes.size()) - 1, "a link's parent");
    link.child = reader.varint_in(0, static_cast<int>(nodes.size()) - 1, "a link's child");
    link.functions.resize(nodes[link.child].count());
    for (auto& [numerator, denominator] : link.functions) {
      const int counted = reader.varint_in(0, 2 * terms_left + 1, "twice a number of terms");
      numerator = read_terms(counted / 2, reader);
      terms_left -= counted / 2;
      if (counted % 2 == 1)
        denominator = read_terms(reader.varint_in(1, terms_left, "a number of terms"), reader);
      terms_left -= static_cast<int>(denominator.size());
    }
  }
  if (!reader.rest().empty()) reader.fail("has bytes after its end");
  return {std::move(nodes), std::move(links)};
}

}  // namespace snhc
