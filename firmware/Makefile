# make            the library, and the example for SocketCAN
# make microbit   the example for a Cortex-M0, which `qemu-system-arm -M microbit` runs
# make size       the library's size on a Cortex-M0, whole and minimal
# make tidy       runs clang-tidy

BUILD ?= build
CFLAGS ?= -O2
ARM ?= arm-none-eabi-

FLAGS := -std=c99 -pedantic -Wall -Wextra -Wconversion -Iinclude -Iports
M0 := -mcpu=cortex-m0 -mthumb -Os
LIBRARY := $(wildcard src/*.c)
HEADERS := include/cantus.h src/internal.h ports/port.h ports/board.h example/tank.h
EXAMPLE := example/tank.c ports/step.c

.PHONY: all microbit size tidy clean
all: $(BUILD)/tank
microbit: $(BUILD)/tank.elf

$(BUILD):
	mkdir -p $@

$(BUILD)/%.o: src/%.c $(HEADERS) | $(BUILD)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -c $< -o $@

$(BUILD)/libcantus.a: $(LIBRARY:src/%.c=$(BUILD)/%.o)
	$(AR) rcs $@ $^

$(BUILD)/tank: $(EXAMPLE) ports/socketcan.c $(BUILD)/libcantus.a
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) $^ -o $@

$(BUILD)/tank.elf: $(EXAMPLE) ports/slcan.c ports/microbit.c $(LIBRARY) $(HEADERS) ports/microbit.ld | $(BUILD)
	$(ARM)gcc $(FLAGS) $(CPPFLAGS) $(M0) -DCANTUS_MINIMAL -ffreestanding -nostdlib -ffunction-sections -Wl,--gc-sections \
		-T ports/microbit.ld $(filter %.c,$^) -lgcc -o $@

size: | $(BUILD)
	$(ARM)gcc $(FLAGS) $(CPPFLAGS) $(M0) -nostdlib -r $(LIBRARY) -o $(BUILD)/whole.o
	$(ARM)gcc $(FLAGS) $(CPPFLAGS) $(M0) -nostdlib -r -DCANTUS_MINIMAL $(LIBRARY) -o $(BUILD)/minimal.o
	$(ARM)size $(BUILD)/whole.o $(BUILD)/minimal.o

tidy:
	clang-tidy --quiet $(wildcard */*.c) -- $(FLAGS)

clean:
	rm -rf $(BUILD)
