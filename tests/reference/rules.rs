//! The paper's rules at small n, and G⁽ⁱ⁾(τ), for its five transformations.

use pvtsi::pvtsi;

use crate::common::assert_close;

#[test]
fn korobov_4_m1() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1, x = 0..1, psi = korobov(4), s = 1, n = 8);
    assert_close(kernel.eval(0.3), "1.388417684949773317008", 1.4e-12);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "1.401573191937331010245", 1.4e-12);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "1.375128158093683857071", 1.4e-12);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.2338946634705461274683", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "9.175499545802375543403", 9.2e-11);
}

#[test]
fn korobov_4_m4() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 4, x = 0..1, psi = korobov(4), s = 0, n = 8);
    assert_close(kernel.eval(0.3), "-70.36863929474863218649", 7.0e-7);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-70.46667340121265973372", 7.0e-7);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-70.27985741510113777858", 7.0e-7);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-70.18958663429782757188", 7.0e-7);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "-70.16401298668404948669", 7.0e-7);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.03105615542409464630257", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "1.32819796309973074469", 1.3e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "8.510096339699280338287", 8.5e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-617.4919062385095392292", 6.2e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "-2037.569835350760979669", 2.0e-8);
}

#[test]
fn korobov_3_5_m2() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 2, x = 0..1, psi = korobov(3.5), s = 0, n = 8);
    assert_close(kernel.eval(0.3), "8.018224282950728850112", 8.0e-11);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "8.001910390756748404639", 8.0e-11);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "8.032549045816761635148", 8.0e-11);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "8.047648724983925157004", 8.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.1275788021645826235236", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "4.821742502654487398301", 4.8e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "53.90917297198311137077", 5.4e-10);
}

#[test]
fn korobov_3_5_m5() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 5, x = 0..1, psi = korobov(3.5), s = 2, n = 8);
    assert_close(kernel.eval(0.3), "804.3351899689930655508", 8.0e-4);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "804.104938099931802715", 8.0e-4);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "804.3968727597965321434", 8.0e-4);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "804.5488584276595114819", 8.0e-4);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "804.5926642495582762818", 8.0e-4);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.02070394673860707394905", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "0.8483179323831588345234", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "3.117551123753753389049", 3.1e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-331.7215282914678784436", 3.3e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "615.1909410249238121957", 6.2e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[5], "109546.7478399990425538", 1.1e-6);
}

#[test]
fn sin_power_5_m3() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3, x = 0..1, psi = sin_power(5), s = 2, n = 8);
    assert_close(kernel.eval(0.3), "-86.45707024914502794395", 1.7e-8);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-86.66710024462837383083", 1.7e-8);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-86.24609185893769180887", 1.7e-8);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-86.03552054454569675129", 1.7e-8);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.04193238025042266013061", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "2.107506250756168345107", 2.1e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "23.25246707729883693704", 2.3e-10);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-1449.6089997111505281", 1.4e-8);
}

#[test]
fn sin_power_5_m6() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 6, x = 0..1, psi = sin_power(5), s = 3, n = 8);
    assert_close(kernel.eval(0.3), "-804.2182658705364187143", 8.0e-2);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-804.9906857200304475271", 8.0e-2);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-803.5065544648873019628", 8.0e-2);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-802.7662739081049750858", 8.0e-2);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "-802.5548903150635620672", 8.0e-2);
    assert_close(kernel.rule(0.3, 4, 5).unwrap(), "-802.5003477451607611165", 8.0e-2);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.003183048960914297434218", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "0.1749897256654883316249", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "0.05974434416544248674183", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-103.4351987995908350124", 1.0e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "968.6935182160944545952", 9.7e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[5], "42945.72943991075920715", 4.3e-7);
    assert_close(kernel.derivatives(0.3).unwrap()[6], "-858363.3806317083903621", 8.6e-6);
}

#[test]
fn sin_power_2_5_m1() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1, x = 0..1, psi = sin_power(2.5), s = 0, n = 8);
    assert_close(kernel.eval(0.3), "1.387991301634779709836", 1.4e-12);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "1.382875371798230280745", 1.4e-12);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "1.392977225779314077649", 1.4e-12);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.2338946634705461274683", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "7.632435973052460747081", 7.6e-11);
}

#[test]
fn sin_power_2_5_m4() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 4, x = 0..1, psi = sin_power(2.5), s = 3, n = 8);
    assert_close(kernel.eval(0.3), "-70.44155700886433499551", 7.0e-7);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-70.04774943945824571432", 7.0e-7);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-70.66133965775180558435", 7.1e-7);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-70.93385885795032199532", 7.1e-7);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "-71.00930070667031267609", 7.1e-7);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.05439765348659726082144", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "1.920359025095209550696", 1.9e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "10.63163464178396567113", 1.1e-10);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-617.4919062385095392292", 6.2e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "-1450.025086754174781148", 1.5e-8);
}

#[test]
fn rational_5_m2() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 2, x = 0..1, psi = rational(5), s = 0, n = 8);
    assert_close(kernel.eval(0.3), "10.2716255877665587798", 1.0e-10);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "15.09101783140874319293", 1.5e-10);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "2.430851222657461327008", 2.4e-11);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-2.411435858179157124028", 2.4e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.05529131089765868277536", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "4.821742502654487398301", 4.8e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "139.1624334162886390744", 1.4e-9);
}

#[test]
fn rational_5_m5() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 5, x = 0..1, psi = rational(5), s = 1, n = 8);
    assert_close(kernel.eval(0.3), "802.5672593188323932895", 8.0e-4);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "841.6625287162422872656", 8.4e-4);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "767.008097836838650638", 7.7e-4);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "729.8561156203550392485", 7.3e-4);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "719.253786689899792098", 7.2e-4);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.0007304098270419833249516", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "0.07215111956621733486411", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "0.1562173848962422132776", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-140.9936594385649539382", 1.4e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "615.1909410249238121957", 6.2e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[5], "286726.6310373791583442", 2.9e-6);
}

#[test]
fn rational_2_5_m3() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3, x = 0..1, psi = rational(2.5), s = 2, n = 8);
    assert_close(kernel.eval(0.3), "-86.46307086991297030751", 1.7e-8);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-86.52104732153574163461", 1.7e-8);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-86.39262027766855020025", 1.7e-8);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-86.32888438403628471283", 1.7e-8);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.05009072536694849888604", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "2.317157141169844163617", 2.3e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "23.25246707729883693704", 2.3e-10);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-1318.68120381237033616", 1.3e-8);
}

#[test]
fn rational_2_5_m6() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 6, x = 0..1, psi = rational(2.5), s = 1, n = 8);
    assert_close(kernel.eval(0.3), "-804.2189097817451497986", 8.0e-2);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-803.8866217997372479461", 8.0e-2);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-804.5888462789115702633", 8.0e-2);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-804.9173187415052428237", 8.0e-2);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "-805.0091858670751800758", 8.1e-2);
    assert_close(kernel.rule(0.3, 4, 5).unwrap(), "-805.0327602092046411646", 8.1e-2);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.004964355023845714234547", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "0.2551520880640722762393", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "-0.3633155785421701237445", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-120.8019949473493602304", 1.2e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "1203.000108721419430904", 1.2e-8);
    assert_close(kernel.derivatives(0.3).unwrap()[5], "42945.72943991075920715", 4.3e-7);
    assert_close(kernel.derivatives(0.3).unwrap()[6], "-717083.5295458624905568", 7.2e-6);
}

#[test]
fn tan_power_4_m1() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1, x = 0..1, psi = tan_power(4), s = 1, n = 8);
    assert_close(kernel.eval(0.3), "1.421204179532483012346", 1.4e-12);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "2.127879941880654648517", 2.1e-12);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "0.634639525738202040548", 1.0e-12);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.2338946634705461274683", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "12.48814325829760252977", 1.2e-10);
}

#[test]
fn tan_power_4_m4() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 4, x = 0..1, psi = tan_power(4), s = 2, n = 8);
    assert_close(kernel.eval(0.3), "-70.30586390863214922379", 7.0e-7);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-72.92898541055450847774", 7.3e-7);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-67.81518522596306240594", 6.8e-7);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-65.25910734026822760042", 6.5e-7);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "-64.52885844741950995602", 6.5e-7);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.01190471255342974773463", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "0.7154267696587778767177", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "5.251163312248569056607", 5.3e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-617.4919062385095392292", 6.2e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "-4550.424931453355345807", 4.6e-8);
}

#[test]
fn tan_power_3_5_m2() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 2, x = 0..1, psi = tan_power(3.5), s = 0, n = 8);
    assert_close(kernel.eval(0.3), "8.026256374457520958957", 8.0e-11);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "9.079171954331979505287", 9.1e-11);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "6.955272320444666120535", 7.0e-11);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "5.893076340433260925788", 5.9e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.09839647423773428144879", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "4.821742502654487398301", 4.8e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "75.16900396793521649246", 7.5e-10);
}

#[test]
fn tan_power_3_5_m5() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 5, x = 0..1, psi = tan_power(3.5), s = 0, n = 8);
    assert_close(kernel.eval(0.3), "804.2417442518025426728", 8.0e-4);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "804.4353587492874829218", 8.0e-4);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "804.0566176483961664727", 8.0e-4);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "803.8638370856578070199", 8.0e-4);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "803.8085210802831942739", 8.0e-4);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.007325836279973808078552", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "0.4003044942215415001169", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "0.9971681471293818472499", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-253.333388781408492266", 2.5e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "615.1909410249238121957", 6.2e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[5], "153842.8370714146859879", 1.5e-6);
}

#[test]
fn sag_szekeres_0_5_m3() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3, x = 0..1, psi = sag_szekeres(0.5), s = 2, n = 8);
    assert_close(kernel.eval(0.3), "-86.43236841128586890167", 1.7e-8);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-85.65389956710198346556", 1.7e-8);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-87.26211546622017951144", 1.7e-8);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-88.06893453191931573396", 1.8e-8);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.06458435631228370439586", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "2.570851463632393208477", 2.6e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "23.25246707729883693704", 2.3e-10);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-1187.485770146034518621", 1.2e-8);
}

#[test]
fn sag_szekeres_0_5_m6() {
    let kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 6, x = 0..1, psi = sag_szekeres(0.5), s = 4, n = 8);
    assert_close(kernel.eval(0.3), "-804.0001925362637944673", 8.0e-2);
    assert_close(kernel.rule(0.3, 0, 5).unwrap(), "-814.7126166095962617507", 8.1e-2);
    assert_close(kernel.rule(0.3, 1, 5).unwrap(), "-793.4872308906005283071", 7.9e-2);
    assert_close(kernel.rule(0.3, 2, 5).unwrap(), "-782.5809207528904422246", 7.8e-2);
    assert_close(kernel.rule(0.3, 3, 5).unwrap(), "-779.4441415487732693706", 7.8e-2);
    assert_close(kernel.rule(0.3, 4, 5).unwrap(), "-778.63331981666097498", 7.8e-2);
    assert_close(kernel.derivatives(0.3).unwrap()[0], "-0.009371041671016756099613", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[1], "0.3891904885560149433725", 1.0e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[2], "1.890949665175920060594", 1.9e-11);
    assert_close(kernel.derivatives(0.3).unwrap()[3], "-164.0707440133646667482", 1.6e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[4], "702.6018916240557411718", 7.0e-9);
    assert_close(kernel.derivatives(0.3).unwrap()[5], "42945.72943991075920715", 4.3e-7);
    assert_close(kernel.derivatives(0.3).unwrap()[6], "-872697.6191430205029948", 8.7e-6);
}
