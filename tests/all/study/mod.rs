//! The document, its file, and the engine that runs its steps.

mod document;
mod engine;
mod inputs;
mod releases;
mod sharing;
