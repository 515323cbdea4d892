//! The window. Only this folder knows egui.
//!
//! Widgets know no page, and a page knows no other page: what two of them share is a panel.

mod actions;
mod chrome;
mod commands;
mod context;
mod dialogs;
mod document;
mod file_tasks;
mod frame;
mod home;
mod jobs;
mod launch;
mod pages;
mod panels;
mod state;
mod tabs;
mod theme;
mod view;
mod widgets;

pub use jobs::Jobs;
pub use launch::launch;
pub use state::App;
