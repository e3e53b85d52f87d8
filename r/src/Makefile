# CMake does the work, in the folder that ../configure has made.
all:
	cmake --build build --parallel $${CMAKE_BUILD_PARALLEL_LEVEL:-2}
	cp build/sonclust.so .

clean:
	rm -rf build sonclust.so
