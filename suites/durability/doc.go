// Package durability holds tests that kill the engine's process, or take its disk away, and then look at what it kept.
package durability
