#include "tools/cli/interrupt.h"

#include <atomic>
#include <csignal>

#include "codec/error.h"

namespace snhc {
namespace {

std::atomic<int> noted_signal = 0;

void note_signal(int number) { noted_signal = number; }

}  // namespace

void catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that the caller ignores, as nohup does, stays ignored.
    if (std::signal(number, note_signal) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

int interrupt_signal() { return noted_signal; }

void throw_if_interrupted() {
  if (noted_signal != 0) throw Error("interrupted");
}

}  // namespace snhc
