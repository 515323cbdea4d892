//! The cells of one column, as compact text.

/// The cells of one column, end to end in one string.
#[derive(Debug, Default)]
pub struct Cells {
    text: String,
    ends: Vec<u32>,
}

impl Cells {
    pub fn with_room(rows: usize) -> Self {
        Self { text: String::with_capacity(8 * rows), ends: Vec::with_capacity(rows) }
    }

    pub fn holds(&self, byte: u8) -> bool {
        memchr::memchr(byte, self.text.as_bytes()).is_some()
    }

    pub fn append(&mut self, more: &Self) {
        self.ends.extend(more.ends.iter().map(|end| end + self.text.len() as u32));
        self.text.push_str(&more.text);
    }

    #[inline]
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len() as u32);
    }

    #[inline]
    pub fn get(&self, row: usize) -> &str {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[row] as usize]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.ends.len()).map(|row| self.get(row))
    }
}

impl<T: AsRef<str>> FromIterator<T> for Cells {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut cells = Self::default();
        items.into_iter().for_each(|cell| cells.push(cell.as_ref()));
        cells
    }
}
