"""The outputs' words in English or Indonesian. The code speaks English; `id/*.toml` give the Indonesian."""
