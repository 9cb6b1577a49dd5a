#pragma once

namespace snhc {

/// From now on Ctrl-C and its like are only noted, so that the command can tidy up before it ends.
void catch_interrupts();

/// The signal that was noted, or 0.
int interrupt_signal();

/// Throws an Error once a signal has been noted. Every loop that may take long calls this.
void throw_if_interrupted();

}  // namespace snhc
