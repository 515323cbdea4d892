//! The words and layouts of English, French and German cedants, each with the figures that it must give.

use crate::support::*;
use firstloss::records::{Role, TableKind};

/// Cells are parted by bars.
#[track_caller]
fn gives(kind: TableKind, role: Role, text: &str, expected: &[f64]) {
    let found: Vec<f64> = load(kind, text).unwrap().records.numbers(role).collect();
    assert_eq!(found, expected, "{text}");
}

#[test]
fn premiums_are_added_over_classes_and_never_over_totals() {
    for text in [
        "Premium income|||\nYear|North|South|Total\n2021|70|30|100\n2022|80|40|120",
        "Gebuchte Beiträge||||\nJahr|Feuer|TV|Sach|Veränderung\n2021|70|30|100|\n2022|80|40|120|20%",
        "Exercice|Primes Incendie|Primes Risques techniques\n2021|70|30\n2022|80|40",
        "Assiette|||\nBranche|2021|2022|2023 (prévision)\nIncendie|70|80|90\nBris|30|40|50\nToutes branches|100|120|140",
        "Beiträge|||\n|Ist|Ist|Plan\nSparte|2021|2022|2023\nFeuer|70|80|90\nTV|30|40|50",
        "Exercice|Statut|Encaissement\n2021|Définitif|100\n2021|Estimé|95\n2022|Définitif|120\n2023|Estimation révisée|140",
        "Jahr|Stand|GNPI\n2021|vorläufig|90\n2021|endgültig|100\n2022|endgültig|120",
        "USD|2021A|2022A|2023F\nPremium income|100|120|150\nNumber of policies|7|8|9",
        "Jahr|Gebuchte Beiträge|Verdiente Beiträge\n2021|110|100\n2022|130|120",
        "Zeichnungsjahr|Beitragseinnahmen\n2021|100\n2022|120",
        "Year|Gross premium|Ceded premium|Net premium\n2021|100|30|70\n2022|120|40|80",
        "Year|Premium\n2021|100\n2022|120\n2023 est.|130\n2024 est.|140",
        "Period from|Period to|Subject premium\n2021-04-01|2022-03-31|100\n2022-04-01|2023-03-31|120",
    ] {
        let by_year = load(TableKind::Premiums, text).unwrap().records.premium_by_year().unwrap();
        assert_eq!(by_year, [(2021, 100.0), (2022, 120.0)].into(), "{text}");
    }
}

#[test]
fn each_claim_has_one_loss() {
    for text in [
        "N° dossier|Date du sinistre|Montant\n19-01|17 août 2019|900\n19-02|3 déc. 2019|400\n19-01|17 août 2019|900",
        "Schaden-Nr.|Anfalljahr|Bilanzjahr|Aufwand\nA1|2020|2020|700\nA1|2020|2021|900\nA2|2021|2021|400",
        "Our ref.|Year|Books closed|Loss\nF-1001|2020|30.06.2021|700\nF-1001|2020|31.12.2021|900\nF-1002|2021|31.12.2021|400",
        "Date|Devise|Montant en devise d'origine|Cours|Contre-valeur en EUR\n2020-01-15|MAD|9000|0.1|900\n2020-02-15|EUR|400|1|400",
        "Claim no|Year|Previous incurred|Movement|Current incurred\nA|2020|800|100|900\nB|2021|500|-100|400",
        "Exercice|Charge dommages directs|Charge pertes d'exploitation\n2020|600|300\n2021|400|",
        "Claim ref|Year|12 months|24 months\nA1|2020|700|900\nA2|2021|400|",
        "Schadennr.|Jahr|WKZ|Aufwand LW|Aufwand (EUR)\nA1|2020|CZK|22500|900\nA2|2021|EUR|400|400",
        "Loss run||Page 1 of 2\nClaim no|Year|Loss\nA|2020|900\n\nLoss run||Page 2 of 2\nClaim no|Year|Loss\nB|2021|400",
        "B. Losses (EUR)|\nYear|Loss\n2020|900\n2021|400",
        "Jahr|Beiträge||Klasse bis|Beitrag\n2020|5000||1000000|3000\n2021|6000||5000000|3000\n\nSchaden-Nr.|Jahr|VN|Ort|Aufwand\nA|2020|x|y|900\nB|2021|x|y|400",
        "Lfd. Nr.|Schadennummer|Jahr|Aufwand\n1|A1|2020|900\n2|A2|2021|400\n3|A1|2020|900",
        "Claim ID|Year|Incurred @ Dec-22|Incurred @ Dec-23\nA1|2020|700|900\nA2|2021|500|400",
        "N° sinistre|Année|Charge\nNC|2020|900\nNC|2020|400",
        "Schadenjahr 2019||| Schadenjahr 2020|\nSchaden-Nr.|Aufwand||Schaden-Nr.|Aufwand\nA1|900||B1|400",
        "<table><tr><td rowspan=2>Exercice<td colspan=2>Montants<tr><td>R&eacute;gl&eacute;<td>Co&ucirc;t total\
         <tr><td rowspan=2>2020<td>1<td>900<tr><td>2<td>400</table>",
    ] {
        gives(TableKind::Claims, Role::Loss, text, &[900.0, 400.0]);
    }
}

#[test]
fn terms_are_read_however_they_are_written() {
    let layers =
        "Insured|Sum insured|Premium|Layer\nA|12000000|24|8,000,000 xs 2,000,000\nB|4500000|11|Unlimited xs 500,000";
    gives(TableKind::Profile, Role::Deductible, layers, &[2e6, 5e5]);
    gives(TableKind::Profile, Role::PolicyLimit, layers, &[8e6]);
    gives(
        TableKind::Profile,
        Role::Deductible,
        "Sum insured|Premium|Deductible\n4000|9|0.05\n9000|9|500",
        &[200.0, 500.0],
    );
    gives(
        TableKind::Profile,
        Role::Deductible,
        "Versicherungssumme|Beitrag|SB\n4000|9|5 % der VS\n9000|9|500",
        &[200.0, 500.0],
    );
    gives(TableKind::Profile, Role::Premium, "Site|TIV|Premium\nA|200|\nB|100|\nTotal|300|9000", &[6000.0, 3000.0]);
    let schedule = "Total premium:|9000||\nSite|Buildings|Contents|TIV\nA|150|50|200\nB|60|40|100";
    gives(TableKind::Profile, Role::Premium, schedule, &[6000.0, 3000.0]);
    let bands = "VS-Klasse|Beitrag\n0 bis 1.000|5\n1.000 bis 2.500|7";
    gives(TableKind::Profile, Role::Upper, bands, &[1000.0, 2500.0]);
    gives(
        TableKind::Claims,
        Role::ReportingThreshold,
        "Sinistres excédant 500 K€|\nExercice|Charge\n2020|800000",
        &[500e3],
    );
    let listing = "Meldegrenze:|750000\nJahr|Aufwand\n2020|800000";
    gives(TableKind::Claims, Role::ReportingThreshold, listing, &[750e3]);
}

#[test]
fn a_table_beside_a_gross_one_is_not_added_to_it() {
    let table = "Band|Beitrag\n0 - 1m|5\n1m - 5m|7";
    let text = format!("Profil brutto|\n{table}\n\nProfil nach Summenexzedent|\n{table}");
    says(load(TableKind::Profile, text).err().unwrap(), &["gross and net"]);
}

#[test]
fn older_workbooks_give_their_formats_and_hidden_columns() {
    // Generated: the premiums are in CHF by their format, and a hidden column of old ones comes first.
    for name in ["formats.xls", "formats.ods"] {
        let records =
            load(TableKind::Profile, std::fs::read(format!("tests/fixtures/{name}")).unwrap()).unwrap().records;
        assert_eq!(records.numbers(Role::Premium).collect::<Vec<_>>(), [700.0, 900.0], "{name}");
        all_near(&records.numbers(Role::Deductible).collect::<Vec<_>>(), &[200.0, 900.0], 1e-12);
        assert_eq!(records.labels_in_use(Role::Currency), ["CHF"]);
    }
}

#[test]
fn classes_and_years_are_found_wherever_they_are_written() {
    for text in [
        "Band|Prämie\nFeuer|\n0 - 1m|5\n1m - 5m|7\nTechnik|\n0 - 1m|2\n1m - 5m|3",
        "|Anzahl||Prämie|\nBand|Feuer|Technik|Feuer|Technik\n0 - 1m|9|9|5|2\n1m - 5m|9|9|7|3",
    ] {
        let records = load(TableKind::Profile, text).unwrap().records;
        let of_fire = (0..4).filter(|row| records.label(Role::Class, *row) == Some("Feuer"));
        assert_eq!(of_fire.filter_map(|row| records.number(Role::Premium, row)).sum::<f64>(), 12.0, "{text}");
        assert_eq!(records.numbers(Role::Premium).sum::<f64>(), 17.0);
    }
    for text in [
        "Schadenjahr 2019|\nVN|Aufwand\nA|900\n\nSchadenjahr 2020|\nVN|Aufwand\nB|400",
        "Insured|Cause|Loss\n2019||\nA|Fire|900\n2020||\nB|Fire|400",
        "Policy year|Loss\n19/20|900\n20/21|400",
    ] {
        gives(TableKind::Claims, Role::Year, text, &[2019.0, 2020.0]);
    }
    let typed = "TIV|Premium|Deductible|Deductible type\n4000|9|5|% of TIV\n9000|9|500|Amount";
    gives(TableKind::Profile, Role::Deductible, typed, &[200.0, 500.0]);
}

#[test]
fn deductibles_by_section_are_no_loss() {
    let refusal = load(TableKind::Claims, "Site|Ded building|Ded contents\nA|500|100\nB|700|100").err().unwrap();
    says(refusal, &["no column recognised as loss"]);
}
