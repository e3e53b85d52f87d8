#include <exception>
#include <new>

#include "arguments.hpp"
#include "console.hpp"
#include "exit_code.hpp"
#include "process.hpp"

int main(int argc, char** argv) {
  using namespace sonclust::cli;
  try {
    prepare_process();
    return parse_arguments(argc, argv)();
  } catch (const std::bad_alloc&) {
    print_error("out of memory; use fewer points or a sparser graph, or allow more memory");
  } catch (const std::exception& error) {
    print_error(error.what());
  }
  return exit_bad_input;
}
