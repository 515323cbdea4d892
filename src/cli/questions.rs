//! The open questions about the reading, each answer with the flags that give it.

use super::json::{Object, object};
use super::report::Report;
use crate::choice::Choice;
use crate::error::Error;
use crate::exhibits::{Cell, Exhibit, Format, Table};
use crate::notation::typed_percent;
use crate::study::Reply;
use crate::study::steps::{Alternative, Question, Questions};

fn flags_of(reply: &Reply) -> Vec<String> {
    let pair = |flag: &str, value: &str| vec![flag.to_owned(), value.to_owned()];
    match reply {
        Reply::Answer { key, answer } => pair("--answer", &format!("{key}={answer}")),
        Reply::DecimalMark(_, mark) => pair("--decimal-mark", mark.key()),
        Reply::DateOrder(_, order) => pair("--date-order", order.key()),
        Reply::LossSign(sign) => pair("--loss-sign", sign.key()),
        Reply::SkipBadRows(_) => vec!["--skip-bad-rows".into()],
        Reply::YearStarts(month) => pair("--year-starts", &month.to_string()),
        Reply::FirstYear(year) => pair("--first-year", &year.to_string()),
        Reply::QuotaShare(share) => pair("--quota-share", &typed_percent(*share)),
        Reply::SubjectPremium(premium) => pair("--subject-premium", &format!("{premium:.0}")),
    }
}

fn flags(answer: &Alternative) -> Vec<String> {
    answer.replies.iter().flat_map(flags_of).collect()
}

fn as_json(question: &Question) -> Object {
    let answer = |answer: &Alternative| object!("text": answer.text, "flags": flags(answer), "expected_loss": answer.expected_loss);
    object!("text": question.text, "answers": question.answers.iter().map(answer).collect::<Vec<_>>())
}

fn as_table(question: &Question) -> Table {
    let quoted =
        |flag: String| if flag.contains([' ', '"']) { format!("'{}'", flag.replace('\'', "'\\''")) } else { flag };
    let row = |answer: &Alternative| {
        let flags: Vec<String> = flags(answer).into_iter().map(quoted).collect();
        [Cell::from(answer.text.as_str()), Format::Amount.of(answer.expected_loss), flags.join(" ").into()]
    };
    Table::new(&question.text, ["Answer", "Expected loss", "Flags"], question.answers.iter().map(row))
}

impl Report {
    /// Gives the value of the key `questions`.
    pub fn ask(&mut self, questions: &Questions) -> Vec<Object> {
        self.notes.extend(&questions.notes);
        if !questions.open.is_empty() {
            self.exhibits.push(Exhibit { tables: questions.open.iter().map(as_table).collect(), ..Exhibit::default() });
        }
        questions.open.iter().map(as_json).collect()
    }

    pub fn is_unpriced(&self) -> bool {
        self.refusal.is_some() && !self.json.contains_key("layers")
    }

    /// A report of nothing but the questions, for a call that gives no price.
    pub fn refusing(error: Error, questions: &Questions) -> Self {
        let mut report = Self::default();
        let asked = report.ask(questions);
        Self { json: object!("questions": asked), refusal: Some(error), ..report }
    }
}
