#pragma once

namespace sonclust::cli {

/// Makes a closed pipe or a limit on file size an error of the write, not the end of the process.
void prepare_process();

/// From now on the first SIGINT or SIGTERM only sets interrupted(); a second ends the process.
void catch_interrupts();
bool interrupted();

}  // namespace sonclust::cli
