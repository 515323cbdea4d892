//! The window. Only this folder knows egui.
//!
//! Widgets know no page, and a page knows no other page: what two of them share is a panel.

mod actions;
mod choosing;
mod commands;
mod composing;
mod context;
mod cures;
mod curve_actions;
mod desk;
mod desk_actions;
mod dialogs;
mod document;
mod file_tasks;
mod file_use;
mod finder;
mod frame;
mod help;
mod home;
mod input_order;
mod launch;
mod menu_items;
mod menus;
mod opening;
mod pages;
mod panels;
mod place;
mod rail;
mod recovery;
mod remembering;
mod renderer;
mod schooling;
mod search;
mod shelf;
mod state;
mod status;
mod study_file;
mod system_dialog;
mod theme;
mod view;
mod walk;
mod widgets;

pub use launch::launch;
pub use state::App;
