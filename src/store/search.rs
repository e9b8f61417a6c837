//! Finding terminals by part of a name, by description or by capability.

use std::collections::BTreeSet;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use sqlx::{query_as, query_scalar};
use utoipa::{IntoParams, ToSchema};

use super::contents;
use super::document::terminfo_name;
use super::error::{Error, Result};
use super::handle::Store;
use super::support::{compute, json_list};

/// The most different words in `q`, and capabilities in `has`.
const MOST_WORDS: usize = 32;
const MOST_CAPABILITIES: usize = 256;
const SUGGESTIONS: usize = 5;
/// The least Jaro-Winkler similarity of a name worth suggesting.
const NEAR: f64 = 0.8;
/// A longer name gets no suggestions, since comparing takes time.
const LONGEST_TYPO: usize = 64;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Search {
    /// Words that must all be found in the names or the description, in any case: at most 32.
    q: Option<String>,
    /// Capabilities that the terminal must have, separated by commas, each by any of its names: at most 256.
    has: Option<String>,
    /// Search this source, hidden terminals included.
    source: Option<String>,
    /// The `next` of the page before.
    after: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Found {
    /// Those whose name is `q`, starts with it or holds it come first, then those whose description starts with it;
    /// otherwise they are in order of name.
    terms: Vec<Listed>,
    /// How many match, on all pages.
    total: i64,
    /// The `after` of the next page, if there is one.
    next: Option<String>,
}

#[derive(Deserialize, Serialize, ToSchema)]
struct Listed {
    name: String,
    aliases: Vec<String>,
    description: String,
    source: String,
}

/// A name in a form that needs no escaping in a URL, where the `+` of `vt100+enq` would be read as a blank.
fn cursor(name: &str) -> String {
    utf8_percent_encode(name, NON_ALPHANUMERIC).to_string().replace('%', "~")
}

fn name_in(cursor: &str) -> String {
    percent_decode_str(&cursor.replace('~', "%")).decode_utf8_lossy().into_owned()
}

/// A list for `json_each`, with each item once.
fn distinct(parameter: &str, items: impl Iterator<Item = String>, most: usize) -> Result<String> {
    let items: BTreeSet<_> = items.collect();
    if items.len() > most {
        return Err(Error::Excessive(format!("`{parameter}` lists {} items, and the limit is {most}", items.len())));
    }
    Ok(json_list(items))
}

impl Store {
    pub(crate) async fn search(&self, search: &Search, limit: u32) -> Result<Found> {
        let mut sql = self.pools.readers.acquire().await?;
        let source_id = contents::id_of(&mut sql, search.source.as_deref()).await?;
        let phrase = search.q.as_deref().unwrap_or_default().trim().to_lowercase();
        let caps = search.has.as_deref().unwrap_or_default().split([',', ' ']).filter(|name| !name.is_empty());
        // The cursor is a name, from which its closeness follows as it does for a row.
        let (total, page): (i64, String) = query_as(
            "WITH words AS MATERIALIZED (SELECT value FROM json_each(?1)),
             caps AS MATERIALIZED (SELECT value FROM json_each(?2)),
             matching AS MATERIALIZED (
                 SELECT t.id, t.name, t.words, s.name AS source FROM terms t JOIN sources s ON s.id = t.source_id
                 WHERE NOT EXISTS (SELECT 1 FROM words WHERE instr(t.words, value) = 0)
                   AND NOT EXISTS (SELECT 1 FROM caps WHERE instr(t.caps, value) = 0)
                   AND (s.id = ?3 OR ?3 IS NULL AND t.id IN visible_terms)
             ), ranked AS MATERIALIZED (
                 SELECT *,
                        (lower(name) <> ?4) + (instr(lower(name), ?4) <> 1) + (instr(lower(name), ?4) = 0)
                        + (instr(lower(name), ?4) = 0 AND instr(words, ?4) IS NOT 1) AS distance
                 FROM (SELECT * FROM matching
                       UNION ALL SELECT NULL, ?5, (SELECT words FROM matching WHERE name = ?5), NULL)
             ), page AS (
                 SELECT * FROM ranked
                 WHERE id IS NOT NULL
                   AND (?5 IS NULL OR (distance, name) > (SELECT distance, name FROM ranked WHERE id IS NULL))
                 ORDER BY distance, name LIMIT ?6
             )
             SELECT (SELECT count(*) FROM matching), json_group_array(json_object(
                 'name', page.name, 'source', source,
                 'aliases', resolved -> 'aliases', 'description', resolved ->> 'description'
             ) ORDER BY distance, page.name) FROM page JOIN terms USING (id)",
        )
        .bind(distinct("q", phrase.split_whitespace().map(str::to_owned), MOST_WORDS)?)
        .bind(distinct("has", caps.map(|name| format!(" {} ", terminfo_name(name))), MOST_CAPABILITIES)?)
        .bind(source_id)
        .bind(&phrase)
        .bind(search.after.as_deref().map(name_in))
        .bind(limit + 1)
        .fetch_one(&mut *sql)
        .await?;
        let mut terms: Vec<Listed> = serde_json::from_str(&page)?;
        let more = terms.len() > limit as usize;
        terms.truncate(limit as usize);
        Ok(Found { next: terms.last().filter(|_| more).map(|term| cursor(&term.name)), terms, total })
    }

    /// The names most like one that no terminal has, nearest first.
    pub(crate) async fn near_names(&self, name: &str, source: Option<&str>) -> Result<Vec<String>> {
        if name.len() > LONGEST_TYPO {
            return Ok(Vec::new());
        }
        let names = query_scalar(
            "SELECT json_group_array(DISTINCT name) FROM names WHERE ?1 IS NULL OR term_id IN (
                 SELECT t.id FROM terms t JOIN sources s ON s.id = t.source_id WHERE s.name = ?1)",
        );
        let names: String = names.bind(source).fetch_one(&self.pools.readers).await?;
        let typo = name.to_lowercase();
        compute(move || {
            let mut near = Vec::new();
            for name in serde_json::from_str::<Vec<String>>(&names)? {
                let folded = name.to_lowercase();
                let likeness = strsim::jaro_winkler(&typo, &folded);
                if likeness >= NEAR {
                    near.push((strsim::damerau_levenshtein(&typo, &folded), -likeness, name));
                }
            }
            near.sort_by(|a, b| a.partial_cmp(b).expect("a likeness is a number"));
            Ok(near.into_iter().take(SUGGESTIONS).map(|(_, _, name)| name).collect())
        })
        .await
    }
}
