# The same songs under make. Each depfile tells it which includes and pictures a song read.
SMAFC ?= smafc
RINGTONES := $(patsubst songs/%.song,out/%.mmf,$(wildcard songs/*.song)) out/scale.mmf
COMPILE = $(SMAFC) build $< -I lib -o $@ --depfile $@.d

all: $(RINGTONES)

out/%.mmf: songs/%.song
	$(COMPILE)

out/%.mmf: songs/%.song.j2
	$(COMPILE)

-include $(RINGTONES:=.d)
.PHONY: all
